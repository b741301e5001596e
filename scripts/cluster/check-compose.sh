#!/bin/bash
# Builds the image from a prebuilt binary, runs the compose cluster, scales it up mid-job, cuts one
# worker off from the network, and compares the plan with the local one. Needs Docker, Compose and curl.
# Without BASE_IMAGE, the base is made from this machine's own files, so nothing is pulled.
# shellcheck source=scripts/cluster/scratch.sh
. "$(dirname "$0")/scratch.sh"
# shellcheck source=scripts/cluster/image.sh
. "$root/scripts/cluster/image.sh"

project=dustcart-check-$$
export DUSTCART_IMAGE=$project DUSTCART_TOKEN=made-up-token DUSTCART_PORT=${DUSTCART_PORT:-17420}
url=http://127.0.0.1:$DUSTCART_PORT
job=(made-up.vrp --effort "${EFFORT:-5e6}" --width 4)

compose() {
    local tool=(docker-compose)
    docker compose version >/dev/null 2>&1 && tool=(docker compose)
    "${tool[@]}" --project-name "$project" --file "$root/deploy/compose.yaml" "$@"
}
tidy() {
    compose down --volumes
    docker image rm "$project" "$project-base" >/dev/null 2>&1
}

make_image "$project"
docker image inspect --format 'image: {{.Size}} bytes, user {{.Config.User}}' "$project"

compose up --detach --no-build --scale worker=1
await metric_is workers == 1
first=$(compose ps --quiet worker)

# A worker that is not told its threads takes them from its CPU limit.
limited=$(docker run --detach --rm --cpus 1 --network "${project}_default" --env DUSTCART_TOKEN "$project" \
    worker --coordinator http://coordinator:7420)
await metric_is workers == 2 && slots=$(metric slots)
docker stop "$limited" >/dev/null
[[ $slots == 2 ]]

make_up 1000
"$dustcart" solve "${job[@]}" --coordinator "$url" --out cluster &
client=$!
started+=("$client")
await metric_is results_total ">=" 4

compose up --detach --no-build --no-recreate --scale worker=3
await metric_is workers == 3
docker network disconnect "${project}_default" "$first"
metric_is running_jobs == 1
await metric_is lease_expiries_total ">=" 1
echo "the lease ran out with $(metric running_jobs) job running and $(metric workers) workers left"
docker network connect "${project}_default" "$first"
await metric_is workers == 3
wait "$client"
scrape | grep -E '^dustcart_(results|lease_expiries|copied_units|lost_units)_total'

"$dustcart" solve "${job[@]}" --out local >/dev/null 2>&1
cmp cluster/plan.json local/plan.json
