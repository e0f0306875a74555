#!/usr/bin/env bash
# Run a command beside a real one-node Slurm that lives in private namespaces and listens only on loopback.
# Needs root on Debian or Ubuntu. If Slurm cannot start, this fails.
set -euo pipefail

give_up() {
    printf '\n*** SLURM COULD NOT START, SO THE CLUSTER WAS NOT TESTED: %s ***\n\n' "$1" >&2
    exit 1
}

if [ "${1:-}" != --inside ]; then
    [ "$(id -u)" = 0 ] || give_up "this needs root"
    if ! type slurmctld slurmd munged ip >/dev/null 2>&1; then
        export DEBIAN_FRONTEND=noninteractive
        { apt-get update -qq && apt-get install -y -qq --no-install-recommends slurm-wlm munge iproute2; } >/dev/null ||
            give_up "slurm-wlm, munge and iproute2 could not be installed"
    fi
    unshare --net --uts --mount true || give_up "namespaces are not allowed here"
    exec unshare --net --uts --mount bash "$0" --inside "$@"
fi
shift

D=$(mktemp -d /tmp/slurm.XXXXXX)
daemons=()
stop() {
    if [ ${#daemons[@]} -gt 0 ]; then
        timeout 10 scancel --user root 2>/dev/null || true
        kill "${daemons[@]}" 2>/dev/null || true
        wait
    fi
    rm -rf "$D"
}
trap stop EXIT

chmod 755 "$D"
mkdir -p "$D"/{etc,state,spool} /etc/slurm
cat >"$D/etc/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$D/munge.sock
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
StateSaveLocation=$D/state
SlurmdSpoolDir=$D/spool
SlurmctldPidFile=$D/ctld.pid
SlurmdPidFile=$D/d.pid
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
# Address look-ups fail without a second address, and SLURM_CONF does not reach the plugin's inner srun.
{ ip link set lo up && ip address add 127.0.0.2/8 dev lo && hostname localhost &&
    mount --bind "$D/etc" /etc/slurm && mungekey -c -k "$D/munge.key"; } || give_up "the namespace could not be set up"

munged -F --force --key-file "$D/munge.key" --socket "$D/munge.sock" --pid-file "$D/munge.pid" \
    --seed-file "$D/munge.seed" >"$D/munged.log" 2>&1 &
daemons+=($!)
for _ in {1..50}; do [ -S "$D/munge.sock" ] || sleep 0.1; done
slurmctld -D -c >"$D/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$D/slurmd.log" 2>&1 &
daemons+=($!)

until [ "$(timeout 5 sinfo --noheader --format %T 2>/dev/null)" = idle ]; do
    if [ "$SECONDS" -gt 60 ]; then
        tail "$D"/*.log >&2
        give_up "the node was not idle after a minute"
    fi
    sleep 0.5
done
"$@"
