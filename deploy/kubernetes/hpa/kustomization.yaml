# The base, with workers scaled by their use of the CPU. Needs the metrics server, which most clusters have.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: dustcart
resources:
  - ../base
  - scaler.yaml
patches:
  # Or each `kubectl apply` would undo the scaler's choice.
  - target: {kind: Deployment, name: worker}
    patch: |-
      - {op: remove, path: /spec/replicas}
