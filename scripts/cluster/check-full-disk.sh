#!/bin/bash
# Fills a real, small file system under a running coordinator, then frees it. Needs root, to mount it.
# shellcheck source=scripts/cluster/scratch.sh
. "$(dirname "$0")/scratch.sh"

mkdir state
mount -t tmpfs -o size=2m tmpfs state
tidy() { umount --lazy state; }
start_cluster 0
export DUSTCART_COORDINATOR=$url
make_up 300
job=$("$dustcart" solve made-up.vrp --effort 5e4 --detach)

cat /dev/zero >state/ballast 2>/dev/null || true
if "$dustcart" solve made-up.vrp --detach 2>refusal; then exit 1; fi
grep 'disk is full' refusal
"$dustcart" worker --threads 1 2>worker.log &
started+=($!)
"$dustcart" jobs fetch "$job" --wait --out while-full 2>warnings
grep 'not saved yet' warnings

rm state/ballast
is_saved() { [[ $("$dustcart" jobs list) != *'not saved'* ]]; }
await is_saved
kill -9 "${started[0]}"
"$dustcart" coordinator --listen "${url#http://}" --state state >/dev/null 2>coordinator.log &
started+=($!)
"$dustcart" jobs fetch "$job" --out afterwards
cmp while-full/plan.json afterwards/plan.json
