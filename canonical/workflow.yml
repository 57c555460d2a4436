name: intentree

on:
  pull_request:
    types: [opened, synchronize, reopened, labeled, unlabeled]
  merge_group:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with: # The whole history, to find where a branch began.
          fetch-depth: 0
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      # Add here whatever else your tests need, such as another language's toolchain.
      - run: "{{dependencies}}"
      - run: "{{install}}"
      # Proofs are never committed, so they are derived afresh from this run.
      - run: "{{verify}}"
      - run: |
          base="${QUEUE_BASE:-origin/${GITHUB_BASE_REF:-$DEFAULT_BRANCH}}"
          if [ "$GITHUB_REF" = "refs/heads/$DEFAULT_BRANCH" ]; then
            # There is nothing to compare with, so the whole project is checked.
            set -- check --strict
          elif [ "$LABELLED" = true ] || [ -n "$QUEUE_BASE" ]; then
            # A merge queue has no labels. Its pull requests passed this check on their way in.
            set -- check --strict --base "$base"
          else
            set -- check --strict --base "$base" --keep-promises
          fi
          {{cli}} "$@" --format markdown >> "$GITHUB_STEP_SUMMARY" || true
          {{cli}} "$@" --format github
        if: ${{ !cancelled() }}
        env:
          LABELLED: ${{ contains(github.event.pull_request.labels.*.name, 'promises-changed') }}
          QUEUE_BASE: ${{ github.event.merge_group.base_sha }}
          DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
