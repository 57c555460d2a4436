version: 1
tests:
  - command: npm test
    report: .aide/local/reports/vitest.xml
    timeout_seconds: 3600
  - command: node --test --test-reporter=junit --test-reporter-destination=../../.aide/local/reports/shop.xml
    cwd: examples/shop
    report: ../../.aide/local/reports/shop.xml
# Most tests start the built product as a process, which no import shows.
depends_on: [app, tools, src, schemas, canonical, scripts, examples]
rules:
  # An index.ts here is a list of rules, hosts or commands, and the spec above it covers them.
  missing-spec: off
