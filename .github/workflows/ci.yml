name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        # These are the oldest Python, the newest that CPLEX supports, and the newest.
        python: ["3.11", "3.14", "3.15"]
    env:
      # Otherwise make would prefer the runner's own Python to one without CPLEX.
      PYTHON: python${{ matrix.python }}
      # The outside data is not ours to publish, so the tests that need it are left out here.
      MLGCP_WITHOUT_DATA: "1"
      MLGCP_CHROMIUM: google-chrome
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: .ci/run
