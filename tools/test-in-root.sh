#!/usr/bin/env bash
# Run `make test` on a copy of this checkout, inside a root with another Debian suite's QGIS.
set -euo pipefail
cd "$(dirname "$0")/.."
suite=${1:?usage: test-in-root.sh SUITE}
root=$(tools/debian-root.sh "$suite" "$suite" "make,ca-certificates,$(grep -v '^#' tools/debian-packages.txt | paste -sd,)")
copy=$root/src/p2148
data=${P2148_TEST_DATA:-../shared/data}

mkdir -p "$copy" "$root/src/data"
find "$copy" -mindepth 1 -maxdepth 1 ! -name '.venv-*' -exec rm -rf {} +
git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - .git | tar -x -C "$copy"
[ ! -d "$data" ] || cp -ru "$data/." "$root/src/data"
# The root reaches its packages the way the host does.
for file in /etc/resolv.conf /etc/hosts /etc/pip.conf /etc/ssl/certs/ca-certificates.crt; do
  [ ! -e "$file" ] || cp --remove-destination "$file" "$root$file"
done

# The mounts live in a private namespace, so they vanish with the run.
exec unshare --mount sh -ec '
  mount -t proc proc "$1/proc"
  mount --rbind /dev "$1/dev"
  exec chroot "$1" env PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 P2148_TEST_DATA=/src/data P2148_WITHOUT_POSTGIS=1 \
    make -C /src/p2148 test
' sh "$root"
