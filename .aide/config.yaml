version: 1
tests:
  - command: npm test
    report: .aide/local/reports/vitest.xml
    timeout_seconds: 3600
  - command: node --test --test-reporter=junit --test-reporter-destination=../../.aide/local/reports/shop.xml
    cwd: examples/shop
    report: ../../.aide/local/reports/shop.xml
# The grammars are copies from node_modules, which the lock file and the script that copies them stand for.
depends_on: [scripts/grammars.ts, "!dist/grammars/**"]
rules:
  # An index.ts here is a list of rules, hosts or commands, and the spec above it covers them.
  missing-spec: off
