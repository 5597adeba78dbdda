#!/usr/bin/env bash
# Build, once, a root with another Debian suite's QGIS and print where it is. Needs root.
set -euo pipefail
suite=${1:?usage: qgis-root.sh SUITE}
here=$(cd "$(dirname "$0")" && pwd)
root=${P2148_ROOTS:-/var/cache/p2148}/$suite

if [ ! -e "$root/.complete" ]; then
  "$here/install-debian.sh" mmdebstrap debian-archive-keyring >&2
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
  [ -n "$mirror" ] || { echo "apt knows no Debian mirror: run apt-get update." >&2; exit 1; }
  valid_until=true
  eval "$(apt-config shell valid_until Acquire::Check-Valid-Until)"
  rm -rf --one-file-system "$root"
  mkdir -p "$(dirname "$root")"
  mmdebstrap --variant=apt --aptopt="Acquire::Check-Valid-Until \"$valid_until\"" \
    --include="make,ca-certificates,$(grep -v '^#' "$here/debian-packages.txt" | paste -sd,)" \
    "$suite" "$root" "$mirror" >&2
  touch "$root/.complete"
fi
echo "$root"
