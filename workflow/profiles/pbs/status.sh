#!/bin/sh
# Tell Snakemake whether the PBS job with this id is "running", or ended in "success" or "failed".
command -v qstat >/dev/null || { echo "qstat is not on the PATH" >&2; exit 1; }

report=$(qstat -f "$1" 2>&1)
case $report in *"Job has finished"*) report=$(qstat -f -x "$1" 2>&1) ;; esac
field() { printf '%s\n' "$report" | sed -n "s/^ *$1 = //p"; }

case $(field job_state) in
F | C) [ "$(field '[Ee]xit_status')" = 0 ] && echo success || echo failed ;;
M) echo success ;; # it finished on another server, which has its exit status: the outputs decide, as below
H)
    # PBS holds a job that it cannot start, and its owner cannot release it. Any other hold is someone's wish.
    case "$(field Hold_Types) $(field comment)" in
    "s job held, too many failed attempts"* | "s job held due to possible security breach"*)
        echo "$1: $(field comment)" >&2
        qdel "$1" >&2
        echo failed
        ;;
    *) echo running ;;
    esac
    ;;
"")
    case $report in
    # The server keeps no history. Outputs appear whole or not at all, and Snakemake retries if one is missing.
    *"Unknown Job Id"*) echo success ;;
    *) echo "$report" >&2 && echo running ;; # the server did not answer: ask again later
    esac
    ;;
*) echo running ;;
esac
