# shellcheck shell=bash
# Sourced by each check: finds the binary, and gives it a scratch folder and processes that end with it.
set -euo pipefail

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
dustcart=$(realpath "${DUSTCART_BIN:-$root/target/release/dustcart}")
scratch=$(mktemp -d)
cd "$scratch"
started=()

# A check that leaves more behind defines its own.
tidy() { :; }

finish() {
    local status=$?
    set +e
    ((status == 0)) || tail --lines 15 ./*.log 2>/dev/null
    tidy
    for process in "${started[@]}"; do kill "$process" 2>/dev/null && wait "$process"; done
    cd / && rm -rf "$scratch"
    ((status == 0)) && echo passed
    exit "$status"
}
trap finish EXIT
# Or a check that is stopped would end with its last command's status, and pass.
trap 'exit 1' INT TERM

# await COMMAND...: for up to two minutes.
await() {
    for _ in $(seq 600); do
        "$@" && return
        sleep 0.2
    done
    echo "never true: $*" >&2
    return 1
}

# start_cluster WORKERS: on loopback, with one thread each. Sets $url.
start_cluster() {
    "$dustcart" coordinator --listen 127.0.0.1:0 --state state >address 2>coordinator.log &
    started+=($!)
    await test -s address
    read -r _ _ url <address
    for number in $(seq "$1"); do
        "$dustcart" worker --coordinator "$url" --threads 1 2>"worker-$number.log" &
        started+=($!)
    done
    await metric_is workers ">=" "$1"
}

scrape() { curl --fail --silent --noproxy '*' --header "Authorization: Bearer ${DUSTCART_TOKEN-}" "$url/metrics"; }

metric() { scrape | awk -v name="dustcart_$1" '$1 == name { print $2 }'; }

# metric_is NAME COMPARISON NUMBER
metric_is() {
    local value
    value=$(metric "$1") && [[ -n $value ]] && awk "BEGIN { exit !($value $2 $3) }"
}

# make_up COUNT: writes made-up.vrp, with that many containers scattered over a square.
make_up() { "$dustcart" generate points --tasks "$1" --out made-up.vrp >/dev/null; }

# solve_here ARGUMENTS...: in the background, beside the cluster, for equals_local PLAN to compare with.
solve_here() {
    "$dustcart" solve "$@" --out local >/dev/null 2>local.log &
    local_solve=$!
    started+=("$local_solve")
}
equals_local() { wait "$local_solve" && cmp "$1" local/plan.json; }
