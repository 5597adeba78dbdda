#!/usr/bin/env bash
# Build, once, a root with these packages of another Debian suite, and print where it is. Needs root.
set -euo pipefail
name=${1:?usage: debian-root.sh NAME SUITE PACKAGE,PACKAGE} suite=$2 packages=$3
here=$(cd "$(dirname "$0")" && pwd)
root=${P2148_ROOTS:-/var/cache/p2148}/$name

if [ ! -e "$root/.complete" ]; then
  "$here/install-debian.sh" mmdebstrap debian-archive-keyring >&2
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
  [ -n "$mirror" ] || { echo "apt knows no Debian mirror: run apt-get update." >&2; exit 1; }
  valid_until=true
  eval "$(apt-config shell valid_until Acquire::Check-Valid-Until)"
  rm -rf --one-file-system "$root"
  mkdir -p "$(dirname "$root")"
  mmdebstrap --variant=apt --aptopt="Acquire::Check-Valid-Until \"$valid_until\"" \
    --include="$packages" \
    "$suite" "$root" "$mirror" >&2
  touch "$root/.complete"
fi
echo "$root"
