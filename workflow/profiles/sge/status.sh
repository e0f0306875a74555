#!/bin/sh
# Tell Snakemake whether the Grid Engine job with this id is "running", or ended in "success" or "failed".
command -v qstat >/dev/null || { echo "qstat is not on the PATH" >&2; exit 1; }

report=$(qstat -j "$1" 2>&1)
case $report in
*"error reason"*)
    # In an error state, such as Eqw, it would wait for ever. A job that was only rescheduled has a reason too.
    case $(qstat | awk -v job="$1" '$1 == job { print $5 }') in
    *E*)
        printf '%s\n' "$report" | grep "^error reason" >&2
        qdel "$1" >&2
        echo failed
        ;;
    *) echo running ;;
    esac
    ;;
*"do not exist"*)
    # Ids wrap around, and each try has a record, so only the last counts.
    record=$(qacct -j "$1" 2>/dev/null | grep -E '^(failed|exit_status) ' | tail -n 2)
    case $(printf '%s\n' "$record" | awk '{ print $2 }' | xargs) in
    # Records come late, so there may be none, or only that of a try that never began or was rescheduled (25).
    # Outputs appear whole or not at all, and Snakemake retries if one is missing.
    "" | *" 0" | "25 "*) echo success ;;
    *) printf 'Job %s ended with\n%s\n' "$1" "$record" >&2 && echo failed ;;
    esac
    ;;
*job_number*) echo running ;;
*) echo "$report" >&2 && echo running ;; # the master did not answer: ask again later
esac
