#!/bin/sh
# Usage: unpack.sh DIR
# Unpacks Debian's Slurm, and the dependencies that this machine lacks, under DIR/root. Installing them
# would start services and add users.
set -eu

mkdir -p "$1"
cd "$1"
rm -rf root debs
mkdir -p root debs/partial debs/lists/partial

# With lists and a cache of its own, apt needs no lock and changes nothing on the system.
apt() {
  apt-get -qq -o "Dir::State::lists=$PWD/debs/lists" -o "Dir::Cache=$PWD/debs" -o "Dir::Cache::archives=$PWD/debs" \
    -o Debug::NoLocking=1 -o "APT::Sandbox::User=$(id -un)" "$@"
}
apt update
apt install --yes --download-only --reinstall --no-install-recommends \
  slurmctld slurmd slurm-client slurm-wlm-basic-plugins munge iproute2
for package in debs/*.deb; do
  dpkg-deb --extract "$package" root
done
rm -rf debs
