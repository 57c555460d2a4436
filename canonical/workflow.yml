name: intentree

on:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # Add here whatever else your tests need, such as another language's toolchain.
      - run: "{{dependencies}}"
      - run: "{{install}}"
      # Proofs are never committed, so they are derived afresh from this run.
      - run: "{{verify}}"
      - run: "{{check}}"
        if: ${{ !cancelled() }}
