#!/bin/bash
# Makes stand-ins for the Dockerfile's two default images where none can be pulled: dustcart-debian from a Debian
# mirror, and dustcart-rust with this machine's toolchain and fetched crates. Needs root, Docker and debootstrap.
# shellcheck source=scripts/cluster/scratch.sh
DUSTCART_BIN=$0 . "$(dirname "$0")/scratch.sh"

# Like debian:bookworm-slim, it has no CA bundle.
unshare --mount debootstrap --variant=minbase bookworm debian "${MIRROR:-http://deb.debian.org/debian}" >debootstrap.log
tar --create --directory debian --exclude '*.deb' . | docker import - dustcart-debian

mkdir -p rust/toolchain rust/registry
cp -r "$(rustc --print sysroot)"/{bin,lib} rust/toolchain
cargo fetch --locked --manifest-path "$root/Cargo.toml"
cp -r "${CARGO_HOME:-$HOME/.cargo}"/registry/{cache,index} rust/registry
cat >rust/Dockerfile <<'DOCKERFILE'
FROM dustcart-debian
RUN apt-get update && apt-get install --yes --no-install-recommends gcc libc6-dev
COPY toolchain /usr/local
COPY registry /root/.cargo/registry
ENV CARGO_NET_OFFLINE=true
DOCKERFILE
docker build --quiet --force-rm --network "${BUILD_NETWORK:-default}" --tag dustcart-rust rust
