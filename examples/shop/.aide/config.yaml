version: 1
tests:
  - command: node --test --test-reporter=dot --test-reporter-destination=stdout --test-reporter=junit --test-reporter-destination=.aide/local/junit.xml
    report: .aide/local/junit.xml
