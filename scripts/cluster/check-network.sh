#!/bin/bash
# A client, a coordinator and two workers on four hosts, with 20 ms of delay each way and 1% loss. A worker is cut off
# for longer than its lease, and then the coordinator from everybody. The plan must equal the local one.
# shellcheck source=scripts/cluster/hosts.sh
. "$(dirname "$0")/hosts.sh"

make_hosts 4 20 1
DUSTCART_LEASE=4s start_far_cluster
make_up 1000
job=(made-up.vrp --effort "${EFFORT:-1e7}" --width 4)
"$dustcart" solve "${job[@]}" --coordinator "$url" --out cluster >/dev/null &
client=$!
solve_here "${job[@]}"
await metric_is results_total ">=" 4

touch cut-4
await metric_is lease_expiries_total ">=" 1
rm cut-4
await metric_is workers == 2

metric_is running_jobs == 1
touch cut-2
# Longer than the 20 s in which the others give a connection up.
sleep 25
rm cut-2
wait "$client"
scrape | grep -E '^dustcart_(results|lease_expiries|copied_units|lost_units)_total'

equals_local cluster/plan.json
