name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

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
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: ./.github/actions/rust
      - name: Lint and test
        if: runner.os == 'Linux'
        run: .ci/run
      - name: Test
        if: runner.os != 'Linux'
        run: cargo xtask test

  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # What is built on this image's glibc 2.28 also runs on every newer one.
          - { os: ubuntu-latest, container: "almalinux:8" }
          - { os: windows-latest }
          - { os: macos-latest }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    steps:
      - name: Install a linker and rustup
        if: runner.os == 'Linux'
        run: |
          dnf install -y gcc git gzip tar
          curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          echo "$HOME/.cargo/bin" >> "$GITHUB_PATH"
      - uses: actions/checkout@v5
      - uses: ./.github/actions/rust
      - name: Add both Mac targets
        if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - name: Package
        run: cargo xtask package
      - uses: actions/upload-artifact@v5
        with:
          name: squall-${{ matrix.os }}
          path: target/dist/*
          if-no-files-found: error

  # Each archive is installed on a machine that did not build it, and played.
  play:
    needs: package
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: ./.github/actions/rust
      - uses: actions/download-artifact@v5
        with:
          name: squall-${{ matrix.os }}
          path: download
      - name: Install on Linux
        if: runner.os == 'Linux'
        run: |
          .ci/install-libraries
          tar -x -f download/*.tar.gz
          (cd squall-* && ./install.sh)
          diff -r squall-*/Squall.vst3 ~/.vst3/Squall.vst3
          cmp squall-*/Squall.clap ~/.clap/Squall.clap
      - name: Install on Windows
        if: runner.os == 'Windows'
        run: |
          7z x download/*.zip
          (cd squall-* && ./Install.cmd < /dev/null)
          diff -r squall-*/Squall.vst3 "/c/Program Files/Common Files/VST3/Squall.vst3"
          cmp squall-*/Squall.clap "/c/Program Files/Common Files/CLAP/Squall.clap"
      - name: Install on macOS, from under quarantine
        if: runner.os == 'macOS'
        run: |
          tar -x -f download/*.tar.gz
          xattr -w -r com.apple.quarantine "0081;00000000;Safari;" squall-*
          sh squall-*/Install.command
          for bundle in ~/Library/Audio/Plug-Ins/{VST3/Squall.vst3,CLAP/Squall.clap}; do
            diff -r squall-*/"$(basename "$bundle")" "$bundle"
            plutil -lint "$bundle/Contents/Info.plist"
            codesign --verify --strict "$bundle"
            lipo "$bundle/Contents/MacOS/Squall" -verify_arch arm64 x86_64
            if xattr -r "$bundle" | grep com.apple.quarantine; then exit 1; fi
          done
      - name: Load and play the bundles
        run: cargo xtask hosts squall-*

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [test, play]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - name: Publish the three archives with their checksums
        working-directory: dist
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          # The names hold the crate's version, so a tag for another version stops here.
          name=squall-${GITHUB_REF_NAME#v}
          archives=("$name-linux-x86_64.tar.gz" "$name-macos-universal.tar.gz" "$name-windows-x86_64.zip")
          sha256sum "${archives[@]}" > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" "${archives[@]}" SHA256SUMS --verify-tag \
            --title "Squall ${GITHUB_REF_NAME#v}" --notes-file "../xtask/installers/How to install.txt"
