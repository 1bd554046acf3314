name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.14"]
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false

      - uses: actions/setup-python@v6
        with:
          # The last one is the default. The lowest dependencies are tested on the first.
          python-version: |
            3.11
            ${{ matrix.python }}

      - name: Run every check
        if: runner.os == 'Linux'
        run: bash .ci/run

      - name: Install software OpenGL
        if: runner.os == 'Windows'
        env:
          MESA: "23.3.5"
        # Windows and PyOpenGL both look beside python.exe before they look in System32.
        run: |
          cd "$RUNNER_TEMP"
          curl --fail --location --retry 3 --output mesa.7z \
            "https://github.com/pal1000/mesa-dist-win/releases/download/$MESA/mesa3d-$MESA-release-msvc.7z"
          7z e mesa.7z "-o$pythonLocation" x64/opengl32.dll x64/libgallium_wgl.dll x64/libglapi.dll
          echo GALLIUM_DRIVER=llvmpipe >> "$GITHUB_ENV"

      - name: Install dotstack
        if: runner.os != 'Linux'
        run: python -m pip install --editable ".[test]"

      # macOS runners have only Apple's software renderer, which glfw does not accept.
      - name: Draw, and open a window
        if: runner.os == 'Windows'
        run: dotstack doctor

      # With CI unset, the tests that need an X server, or OpenGL on macOS, skip.
      - name: Run the quick tests
        if: runner.os != 'Linux'
        run: |
          unset CI
          python -m pytest -m "not installs" @tests/installs/quick.txt tests/test_packaging.py
