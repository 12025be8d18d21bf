# Grades a class on four GitHub Actions runners, then merges their reports.
#
# For a PRIVATE repository that holds lab.toml, the class in submissions/, and a static
# binary as bin/parsegrade (see docs/install.md). Copy this file to .github/workflows/.
name: grade the class

on: workflow_dispatch

permissions:
  contents: read

jobs:
  grade:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: bin/parsegrade grade submissions --shard ${{ matrix.shard }}/${{ strategy.job-total }} --out shards/${{ matrix.shard }}
      - uses: actions/upload-artifact@v6
        with:
          name: shard-${{ matrix.shard }}
          path: shards
          include-hidden-files: true

  report:
    needs: grade
    # If a shard failed, the report names it.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v7
        with:
          pattern: shard-*
          path: shards
          merge-multiple: true
      - run: bin/parsegrade report shards/* --out reports
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: reports
          path: reports
