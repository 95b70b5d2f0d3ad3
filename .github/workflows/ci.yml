name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    name: Python ${{ matrix.python }}, ${{ matrix.sphinx }}
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
        # The oldest that is supported, and the newest that installs.
        sphinx: ["sphinx==8.2.*", "sphinx"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: .ci/run
        env:
          SPHINX: ${{ matrix.sphinx }}
          # Sphinx's type annotations differ between releases, so one job does the linting.
          LINT: ${{ matrix.python == '3.11' && matrix.sphinx == 'sphinx' }}
