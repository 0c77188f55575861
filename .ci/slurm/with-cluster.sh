#!/bin/sh
# Usage: with-cluster.sh DIR COMMAND...
# Runs a command beside a Slurm cluster of two nodes, from what unpack.sh left in DIR. The cluster has a
# network, a host name and process numbers of its own: it cannot be reached, and ends with the command.
set -eu

if [ "$(id -u)" != 0 ]; then
  exec sudo "$0" "$@"
fi
if [ "$1" != --inside ]; then
  state=$(mktemp -d)
  trap 'rm -rf "$state"' EXIT
  trap 'exit 1' INT TERM
  unshare --net --uts --pid --kill-child --mount-proc "$0" --inside "$state" "$@" && exit
  tail -n 25 "$state"/*.log >&2
  exit 1
fi

state=$2
root=$(realpath "$3/root")
shift 3
libraries=$(dirname "$root"/usr/lib/*/slurm-wlm)
export PATH="$root/usr/bin:$root/usr/sbin:$root/bin:$PATH"
export LD_LIBRARY_PATH="$libraries/slurm-wlm:$libraries:$root/lib/${libraries##*/}"

trap 'exit 1' INT TERM
hostname localhost
ip link set lo up
# The resolver finds no IPv4 address while 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo

chmod 755 "$state"
mungekey --create --keyfile "$state/munge.key"
munged --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
  --pid-file "$state/munge.pid" --seed-file "$state/munge.seed" --log-file "$state/munge.log"

export SLURM_CONF="$state/slurm.conf" SEIFERT_TEST_CLUSTER=1
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
PluginDir=$libraries/slurm-wlm
AuthInfo=socket=$state/munge.socket,cred_expire=5
StateSaveLocation=$state/controller
SlurmctldPidFile=$state/controller.pid
SlurmctldLogFile=$state/controller.log
SlurmdSpoolDir=$state/%n
SlurmdPidFile=$state/%n.pid
SlurmdLogFile=$state/%n.log
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
NodeName=a NodeHostname=localhost NodeAddr=127.0.0.1 Port=17001 CPUs=2 RealMemory=4096
NodeName=b NodeHostname=localhost NodeAddr=127.0.0.1 Port=17002 CPUs=2 RealMemory=4096
PartitionName=main Nodes=a,b Default=YES
PartitionName=other Nodes=a,b
EOF

mkdir "$state/a" "$state/b"
slurmctld-wlm
for node in a b; do
  slurmd-wlm -N $node -d "$root/usr/sbin/slurmstepd-wlm"
done
tries=0
until [ "$(sinfo --noheader --partition main --format '%D %t')" = "2 idle" ]; do
  tries=$((tries + 1))
  [ $tries -lt 150 ] || { echo "The nodes did not come up." >&2; exit 1; }
  sleep 0.2
done
"$@"
