#!/bin/sh
# Installs Squall on Linux and macOS.
set -e
cd "$(dirname "$0")"
if [ "$(uname)" = Darwin ]; then
    # Gatekeeper refuses whatever was downloaded, unless Apple has notarised it.
    xattr -d -r com.apple.quarantine . 2>/dev/null || true
fi
./squall install
