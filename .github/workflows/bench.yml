# The history lives on the branch bench-history, so that main stays free of daily commits.
name: Benchmarks
on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
    inputs:
      accept:
        description: Take this run as the new normal
        type: boolean
concurrency:
  group: bench
  cancel-in-progress: false
permissions:
  contents: write
jobs:
  bench:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - name: Fetch the history
        run: |
          if [ -n "$(git ls-remote --heads origin bench-history)" ]; then
            git fetch origin bench-history:bench-history
            git worktree add ../history bench-history
          else
            git worktree add --orphan -b bench-history ../history
          fi
      - run: make bench OUT=../history FLAGS=${{ inputs.accept && '--accept' || '' }}
      - name: Store the run, regression or not
        if: ${{ !cancelled() }}
        working-directory: ../history
        run: |
          git add bench/history.jsonl bench/trend.svg
          git -c user.name="github-actions[bot]" -c user.email="github-actions[bot]@users.noreply.github.com" \
            commit -m "Add the benchmark run of ${GITHUB_SHA::12}"
          git push origin bench-history
