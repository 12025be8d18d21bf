# Written by `parsegrade export`. The lab and the grader are in .parsegrade/.
name: parsegrade

on:
  push:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # The job fails unless every case passes. Add --min-score N to let it pass with less.
      - name: Check the parser
        run: >-
          sh .parsegrade/parsegrade.sh check --lab .parsegrade/lab/lab.toml --deadline 15m
          --format github
          --format html=parsegrade-report/feedback.html
          --format junit=parsegrade-report/junit.xml
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: parsegrade-report
          path: parsegrade-report
