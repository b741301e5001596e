#!/bin/bash
# Builds the kustomizations and validates them. It contacts no cluster.
# Needs kubectl, and: pip install kubernetes-validate
# shellcheck source=scripts/cluster/scratch.sh
DUSTCART_BIN=$0 . "$(dirname "$0")/scratch.sh"

cp -r "$root/deploy/kubernetes" .
echo made-up-token | tee kubernetes/base/{token,worker-token} kubernetes/job/{scenario.toml,containers.csv} >/dev/null
for variant in base hpa keda job; do
    kubectl kustomize "kubernetes/$variant" >"$variant.yaml"
    # It has no schema for KEDA's and Prometheus's own kinds, and says so.
    kubernetes-validate --strict "$variant.yaml"
done
