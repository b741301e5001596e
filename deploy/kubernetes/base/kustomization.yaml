# No line feed after a token: the Prometheus operator would send it along.
# for name in token worker-token; do openssl rand -hex 32 | tr -d '\n' >deploy/kubernetes/base/$name; done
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
  - name: dustcart-worker-token
    files: [token=worker-token]
generatorOptions:
  # Prometheus and the Job refer to a secret by name, and a new token then restarts no pod.
  disableNameSuffixHash: true
images:
  # Set these to where you pushed the image.
  - name: dustcart
    newName: dustcart
    newTag: 0.1.0
