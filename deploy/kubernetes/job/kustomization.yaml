# Solves one scenario on the cluster of ../base. Put its files in this folder, and name them below.
#   kubectl apply -k deploy/kubernetes/job
#   kubectl -n dustcart wait --for=condition=complete --timeout=1h job/solve
#   kubectl -n dustcart logs job/solve -c plan >plan.json
#   kubectl delete -k deploy/kubernetes/job
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: dustcart
resources:
  - job.yaml
configMapGenerator:
  # A ConfigMap holds 1 MiB. For a street map, mount a volume of your own as `scenario` in job.yaml.
  - name: scenario
    files: [scenario.toml, containers.csv]
images:
  # Set these to where you pushed the image.
  - name: dustcart
    newName: dustcart
    newTag: 0.1.0
