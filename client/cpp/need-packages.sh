#!/bin/sh
# Installs those of the named Debian packages that are missing, or says how to.
set -eu

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian, so make sure that the equivalents of these are installed: $*" >&2
  exit 0
fi

missing=
for package; do
  dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" = 0 ]; then
  as_root=
elif sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; then
  as_root=sudo
else
  echo "Packages are missing. As root, run: apt-get install$missing" >&2
  exit 1
fi
$as_root apt-get update -qq
# shellcheck disable=SC2086 # one word for each package
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
  -o DPkg::Lock::Timeout=300 $missing >/dev/null
