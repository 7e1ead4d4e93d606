# The four parts of .ci/run side by side, the first with coverage. Each can be run by hand in the same way.
name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.command }}
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        command:
          - scripts/test --coverage
          - scripts/docs
          - scripts/test --bounds
          - scripts/test-cluster
    # The scripts install Debian's packages as root, and the test hosts need namespaces of their own.
    container:
      image: python:3.11-bookworm
      options: --init --privileged --shm-size 2g
    steps:
      - uses: actions/checkout@v4
      - run: ${{ matrix.command }}
