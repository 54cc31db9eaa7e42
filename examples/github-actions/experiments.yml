# Copy this to .github/workflows/ in the repository that holds your project, and commit two more files:
# - experiment.lock, which "experiment hash --write" makes;
# - the tarball that "npm pack" writes in a clone of the tool, as vendor/experiment.tgz. A runner cannot reach your clone.
name: Experiments
on: pull_request

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # diff reads the base commit
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Install
        run: |
          npm install --global --prefix "$RUNNER_TEMP/experiment" ./vendor/experiment.tgz
          echo "$RUNNER_TEMP/experiment/bin" >> "$GITHUB_PATH"
      - name: Lint
        run: experiment lint --format github --strict --max-warnings 0
      - name: Check the lock
        if: ${{ !cancelled() }}
        run: experiment hash --check
      - name: Test
        if: ${{ !cancelled() }}
        run: experiment test --allow-empty
      - name: Simulate
        if: ${{ !cancelled() }}
        run: experiment simulate --users 1000000 --check
      - name: Show who moves
        if: ${{ !cancelled() }}
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: experiment diff --base "$BASE" --max-switched 1 --skip-accepted --format markdown >> "$GITHUB_STEP_SUMMARY"
