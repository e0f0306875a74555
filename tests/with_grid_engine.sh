#!/usr/bin/env bash
# Run a command beside a real one-node Grid Engine that lives in private namespaces, with loopback as its only network.
# Needs root on Debian or Ubuntu. If Grid Engine cannot start, this fails.
set -euo pipefail

give_up() {
    printf '\n*** GRID ENGINE COULD NOT START, SO THE CLUSTER WAS NOT TESTED: %s ***\n\n' "$1" >&2
    exit 1
}

# Installing the packages would add a user, and services for Grid Engine and for mail. So they are only unpacked,
# and only the libraries that they need are installed.
unpack() {
    local package libraries
    apt-get update -qq || return
    (cd "$D" && apt-get download -qq -o APT::Sandbox::User=root gridengine-{common,client,master,exec}) || return
    for package in "$D"/*.deb; do
        dpkg-deb --extract "$package" "$D/packages" && dpkg-deb --field "$package" Depends >>"$D/depends" || return
    done
    mapfile -t libraries < <(grep -o '\blib[^,]*' "$D/depends")
    DEBIAN_FRONTEND=noninteractive apt-get satisfy -y -qq --no-install-recommends iproute2 "${libraries[@]}"
}

if [ "${1:-}" != --inside ]; then
    [ "$(id -u)" = 0 ] || give_up "this needs root"
    # With process ids of their own, all daemons and jobs end when the command does.
    privately=(unshare --net --uts --mount --pid --mount-proc --kill-child)
    "${privately[@]}" true || give_up "namespaces are not allowed here"
    D=$(mktemp -d /tmp/grid-engine.XXXXXX)
    trap 'rm -rf "$D"' EXIT
    unpack >/dev/null || give_up "the gridengine packages, their libraries and iproute2 could not be installed"
    setpriv --pdeathsig KILL "${privately[@]}" bash "$0" --inside "$D" "$@"
    exit
fi
D=$2
shift 2

PROGRAMS=/usr/lib/gridengine # they look for their plugins here
DEFAULTS=$D/packages/usr/share/gridengine
export SGE_ROOT=$D SGE_CELL=default SGE_QMASTER_PORT=6444 SGE_EXECD_PORT=6445 PATH=$PROGRAMS:$PATH
COMMON=$SGE_ROOT/$SGE_CELL/common

# Copy settings from standard input, with some changed: amend NAME VALUE [NAME VALUE ...]
amend() {
    local edits=()
    while [ $# -gt 0 ]; do
        edits+=(-e "s|^$1[[:space:]].*|$1 $2|")
        shift 2
    done
    sed "${edits[@]}"
}

wait_until() {
    until "$@" >/dev/null 2>&1; do
        [ "$SECONDS" -lt 60 ] || return 1
        sleep 0.2
    done
}

set_up_the_namespace() {
    # Grid Engine insists that a host's address has the host's name, and no other first.
    echo "127.0.0.1 localhost" >"$D/hosts"
    mount --bind "$D/hosts" /etc/hosts
    hostname localhost
    ip link set lo up
    mkdir -p "$PROGRAMS"
    mount --bind "$D/packages/$PROGRAMS" "$PROGRAMS"
}

create_the_cell() {
    mkdir -p "$COMMON" "$D"/{database,qmaster/job_scripts,execd}
    echo localhost >"$COMMON/act_qmaster"
    amend admin_user none binary_path "$PROGRAMS" spooling_params "$D/database" qmaster_spool_dir "$D/qmaster" \
        <"$DEFAULTS/default-bootstrap" >"$COMMON/bootstrap"
    # Root may submit jobs, no mail is sent, and a job is in the accounts as soon as it ends.
    amend execd_spool_dir "$D/execd" min_uid 0 min_gid 0 mailer /bin/true load_report_time 00:00:02 \
        reporting_params "accounting=true reporting=false accounting_flush_time=00:00:00" \
        <"$DEFAULTS/default-configuration" >"$D/configuration"
    spoolinit berkeleydb libspoolb "$D/database" init
    spooldefaults configuration "$D/configuration"
    spooldefaults complexes "$DEFAULTS/util/resources/centry"
    spooldefaults usersets "$DEFAULTS/util/resources/usersets"
    spooldefaults managers root
}

start_the_daemons() {
    SGE_ND=1 sge_qmaster & # SGE_ND keeps a daemon's messages on its standard output
    wait_until qconf -sh
    SGE_ND=1 sge_execd &
    wait_until qconf -se localhost
}

add_a_queue() {
    qconf -as localhost
    qconf -ssconf | amend schedule_interval 0:0:1 >"$D/scheduler"
    qconf -Msconf "$D/scheduler"
    # qconf shows its templates only to an editor, and then complains that nothing was edited.
    { EDITOR=cat qconf -ap smp || true; } | amend slots 2 >"$D/smp"
    { EDITOR=cat qconf -aq main || true; } |
        amend hostlist localhost pe_list smp slots 2 load_thresholds NONE rerun TRUE >"$D/queue"
    qconf -Ap "$D/smp"
    qconf -Aq "$D/queue"
}

run_a_job() {
    timeout 60 qsub -sync y -b y -j y -o /dev/null /bin/true
}

for stage in set_up_the_namespace create_the_cell start_the_daemons add_a_queue run_a_job; do
    # As the left side of `||`, a stage would carry on after an error.
    ("$stage") >>"$D/start.log" 2>&1 &
    wait $! || {
        tail -n 30 "$D/start.log" >&2
        give_up "it failed to ${stage//_/ }"
    }
done
"$@"
