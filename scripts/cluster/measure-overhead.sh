#!/bin/bash
# Times one effort on two threads, and then on two workers of one thread each. On a machine whose
# speed drifts, set PAIRS to take turns several times.
# With DELAY_MS, the processes are on four hosts that far apart each way, which needs what hosts.sh does.
# Usage: measure-overhead.sh EFFORT [INPUT]    Without INPUT, 3,000 made-up streets.
effort=${1:?give an effort that takes about a minute, such as 6e6}
input=${2:+$(realpath "$2")}
if [[ -n ${DELAY_MS-} ]]; then
    # shellcheck source=scripts/cluster/hosts.sh
    . "$(dirname "$0")/hosts.sh"
    make_hosts 4 "$DELAY_MS" 0
    start_far_cluster
else
    # shellcheck source=scripts/cluster/scratch.sh
    . "$(dirname "$0")/scratch.sh"
    start_cluster 2
fi

[[ -n $input ]] || "$dustcart" generate streets --tasks 3000 --out "${input:=made-up.dat}"
seconds() {
    local TIMEFORMAT=%R
    { time "$dustcart" solve "$input" --effort "$effort" "$@" >/dev/null 2>&1; } 2>&1
}
for _ in $(seq "${PAIRS:-1}"); do
    here=$(seconds --threads 2 --out local)
    there=$(seconds --coordinator "$url" --out cluster)
    cmp local/plan.json cluster/plan.json
    awk -v here="$here" -v there="$there" \
        'BEGIN { printf "two threads %.1f s, two workers %.1f s: %+.1f%%\n", here, there, 100 * (there / here - 1) }'
done
