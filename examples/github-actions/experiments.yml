# Copy this to .github/workflows/ in the repository that holds your project.
# It expects the tool among that repository's devDependencies, installed from a git URL or a tarball.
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
      - run: npm ci
      - name: Lint
        run: node_modules/.bin/experiment lint --format github --max-warnings 0
      - name: Test
        if: ${{ !cancelled() }}
        run: node_modules/.bin/experiment test
      - name: Simulate
        if: ${{ !cancelled() }}
        run: node_modules/.bin/experiment simulate --users 1000000 --check
      - name: Show who moves
        if: ${{ !cancelled() }}
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: node_modules/.bin/experiment diff --base "$BASE" --max-switched 1 --format markdown >> "$GITHUB_STEP_SUMMARY"
