#!/bin/sh
# Installs the named Debian packages where that needs no password. Never fails:
# a test that needs a missing program skips with the reason, or fails under CI=true.
command -v apt-get >/dev/null || { echo "No apt-get here; not installing: $*"; exit 0; }

missing=""
for package in "$@"; do
    dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q "ok installed" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

sudo=""
if [ "$(id -u)" != 0 ]; then
    sudo="sudo -n"
    $sudo true 2>/dev/null || { echo "Not root; not installing:$missing"; exit 0; }
fi
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null \
    || echo "Could not install:$missing"
