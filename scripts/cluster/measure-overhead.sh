#!/bin/bash
# Times one effort on two threads, and then on two workers of one thread each.
# Usage: measure-overhead.sh EFFORT [INPUT]    Without INPUT, 3,000 made-up containers.
effort=${1:?give an effort that takes about a minute, such as 1e7}
input=${2:+$(realpath "$2")}
# shellcheck source=scripts/cluster/scratch.sh
. "$(dirname "$0")/scratch.sh"

[[ -n $input ]] || { make_up 3000 && input=made-up.vrp; }
seconds() {
    local TIMEFORMAT=%R
    { time "$dustcart" solve "$input" --effort "$effort" "$@" >/dev/null 2>&1; } 2>&1
}
here=$(seconds --threads 2 --out local)
start_cluster 2
there=$(seconds --coordinator "$url" --out cluster)
cmp local/plan.json cluster/plan.json
awk -v here="$here" -v there="$there" -v units="$(metric results_total)" 'BEGIN {
    printf "two threads %.1f s, two workers %.1f s: %+.1f%% over %d units\n", here, there, 100 * (there / here - 1), units
}'
