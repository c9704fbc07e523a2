#!/usr/bin/env bash
# Starts or stops a Slurm of one node on this machine, to try the cluster recipe. Needs root, slurm-wlm and munge.
#
#   eval "$(slurm/one-node.sh start)"    # sets SLURM_CONF
#   slurm/one-node.sh stop
#
# All of its files are in one folder, so it leaves an installed Slurm alone.
set -euo pipefail
state=${SLURM_STATE:-/run/ecopace-slurm}
export SLURM_CONF=$state/slurm.conf

stop() {
    for daemon in slurmd slurmctld munged; do
        if [[ -f $state/$daemon.pid ]]; then kill "$(<"$state/$daemon.pid")" 2>/dev/null || true; fi
    done
}

start() {
    stop
    mkdir -p "$state"/{controller,node}
    [[ -f $state/munge.key ]] || mungekey --create --keyfile "$state/munge.key"
    cat >"$SLURM_CONF" <<END
ClusterName=ecopace
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=$(nproc) State=UNKNOWN
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
END
    # Nothing here uses control groups, and the plugin for version 2 would need systemd.
    echo CgroupPlugin=cgroup/v1 >"$state/cgroup.conf"
    munged --force --key-file="$state/munge.key" --socket="$state/munge.socket" --pid-file="$state/munged.pid" \
        --log-file="$state/munged.log" --seed-file="$state/munged.seed"
    slurmctld -c
    slurmd
    for _ in {1..30}; do
        if [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; then
            printf 'export SLURM_CONF=%q\n' "$SLURM_CONF"
            return
        fi
        sleep 1
    done
    echo "the node did not come up: see the logs in $state" >&2
    exit 1
}

case ${1:-} in
start | stop) "$1" ;;
*) echo "usage: $0 start|stop" >&2 && exit 2 ;;
esac
