# From the repository's root:
#   docker build -f deploy/Dockerfile -t dustcart .                      compiles from source
#   docker build -f deploy/Dockerfile -t dustcart --target prebuilt .    takes target/release/dustcart

# Needs cargo and a C compiler.
ARG BUILD_IMAGE=rust:1-bookworm
# Needs a shell, `install`, a CA bundle or apt, and a glibc no older than the one that the binary was built against.
ARG BASE_IMAGE=debian:bookworm-slim

FROM ${BASE_IMAGE} AS base
# An https:// coordinator is checked against these authorities, unless --tls-ca names another.
RUN test -s /etc/ssl/certs/ca-certificates.crt || { apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*; }
RUN ["install", "-d", "-o", "65532", "-g", "65532", "/state"]
USER 65532:65532
ENV DUSTCART_STATE=/state
EXPOSE 7420
ENTRYPOINT ["/usr/local/bin/dustcart"]
CMD ["--help"]

# Before the build stage, because Docker's classic builder runs every stage above its target. So to compile from
# source with that builder, give it any file to copy here: --build-arg BINARY=Cargo.toml
FROM base AS prebuilt
ARG BINARY=target/release/dustcart
COPY ${BINARY} /usr/local/bin/dustcart

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY . .
RUN CARGO_PROFILE_RELEASE_STRIP=true cargo build --release --locked --bin dustcart --target-dir /build

FROM base
COPY --from=build /build/release/dustcart /usr/local/bin/dustcart
