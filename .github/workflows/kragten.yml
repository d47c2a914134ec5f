name: Kragten

on:
  push:
    branches: [main]
    tags: ["*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: sudo python3 packaging/run.py --system && .ci/run
      - if: runner.os != 'Linux'
        run: |
          python packaging/run.py --test
          python packaging/installs.py

  bundle:
    if: github.ref_type == 'tag'
    needs: test
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle runs on no system older than the one that built it.
        os: [windows-latest, macos-latest, ubuntu-22.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: sudo python3 packaging/run.py --system
      - if: runner.os == 'Windows'
        run: |
          choco upgrade nsis --yes --no-progress
          python packaging/run.py --installer
      - if: runner.os != 'Windows'
        run: python packaging/run.py --bundle
      - name: Pack it, since an artifact keeps neither links nor permissions
        run: |
          mkdir packed
          case "$RUNNER_OS" in
            Windows) cp dist/kragten-*-setup.exe packed ;;
            macOS) tar -czf packed/kragten-macos.tar.gz -C dist kragten.app LICENSES.txt ;;
            Linux) tar -czf packed/kragten-linux.tar.gz -C dist kragten ;;
          esac
      - uses: actions/upload-artifact@v4
        with:
          name: kragten-${{ runner.os }}
          path: packed
          if-no-files-found: error
