# openssl rand -hex 32 > deploy/kubernetes/base/token
# kubectl apply -k deploy/kubernetes/base
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: dustcart
resources:
  - namespace.yaml
  - coordinator.yaml
  - worker.yaml
  - network-policy.yaml
secretGenerator:
  - name: dustcart-token
    files: [token]
    options:
      # Prometheus refers to it by name.
      disableNameSuffixHash: true
images:
  # Set these to where you pushed the image.
  - name: dustcart
    newName: dustcart
    newTag: 0.1.0
