#!/bin/bash
# Passes /metrics through promtool, idle and with a job running. Needs promtool and curl.
# shellcheck source=scripts/cluster/scratch.sh
. "$(dirname "$0")/scratch.sh"

start_cluster 1
scrape | promtool check metrics
make_up 200
"$dustcart" solve made-up.vrp --time 10s --coordinator "$url" --detach
has_cost() { [[ $(scrape) == *'dustcart_best_cost{'* ]]; }
await has_cost
scrape | tee page | promtool check metrics
grep -v '^#' page
