#!/bin/bash
# Builds the image `dustcart` from source, solves a problem in it, and checks that it has authorities for https://.
# Needs Docker. After make-base-images.sh, set BASE_IMAGE=dustcart-debian and BUILD_IMAGE=dustcart-rust.
# shellcheck source=scripts/cluster/scratch.sh
DUSTCART_BIN=$0 . "$(dirname "$0")/scratch.sh"

docker build --force-rm --network "${BUILD_NETWORK:-default}" --file "$root/deploy/Dockerfile" --tag dustcart \
    --build-arg BINARY=Cargo.toml ${BASE_IMAGE:+--build-arg BASE_IMAGE} ${BUILD_IMAGE:+--build-arg BUILD_IMAGE} "$root"
docker image inspect --format 'image: {{.Size}} bytes, user {{.Config.User}}' dustcart

inside() { docker run --rm --network none --read-only --cap-drop ALL --tmpfs /tmp "$@"; }
inside --volume "$root/examples:/examples:ro" dustcart solve /examples/containers.toml --effort 1000 --out /tmp/out
# Nothing listens in the container. Without authorities, the client would stop before it dials.
inside dustcart jobs list --coordinator https://127.0.0.1:7420 --connect-wait 100ms 2>complaint || true
grep 'Connection refused' complaint
