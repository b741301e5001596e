#!/bin/bash
# Runs the manual's commands on a Kubernetes of its own. The Job must end with the local plan while workers are scaled
# from one to three and back, a worker is evicted, the workers' token is replaced and the coordinator's pod is deleted.
# Needs root, Docker, containerd, the CNI plug-ins, etcd, coredns and Kubernetes's programs, where any user can run them.
# shellcheck source=scripts/cluster/scratch.sh
. "$(dirname "$0")/scratch.sh"
# shellcheck source=scripts/cluster/image.sh
. "$root/scripts/cluster/image.sh"

export IMAGE_PREFIX=dustcart-check-$$
tidy() {
    [[ -z ${node-} ]] || kill -9 "$node"
    docker image rm "$IMAGE_PREFIX"-{pause,dustcart,dustcart-base} >/dev/null 2>&1
}
make_image "$IMAGE_PREFIX-dustcart"
printf 'FROM %s\nENTRYPOINT ["/bin/sleep", "infinity"]\n' "${BASE_IMAGE:-$IMAGE_PREFIX-dustcart-base}" |
    docker build --quiet --tag "$IMAGE_PREFIX-pause" -
docker save --output images.tar "$IMAGE_PREFIX"-{pause,dustcart}

# The container's users 0 to 65535 are the machine's from this one on.
user=2000000
cp "$root/scripts/cluster/kubernetes-node.sh" .
chown -R $user:$user .
setpriv --reuid $user --regid $user --clear-groups unshare --user --net --uts --ipc --pid --mount-proc --kill-child \
    sh -c 'until [ -e mapped ]; do sleep 0.1; done; exec bash kubernetes-node.sh' >node.log 2>&1 &
container=$!
await pgrep --parent $container >first-process
node=$(<first-process)
echo "0 $user 65536" | tee "/proc/$node"/{uid,gid}_map >mapped.new
mv mapped.new mapped

inside() { nsenter --target "$node" --net "$@"; }
kubectl() { inside kubectl --kubeconfig kubeconfig --cache-dir kubectl-cache --namespace dustcart "$@"; }
is_up() { kill -0 "$node" || exit; kubectl wait --for condition=Ready --timeout 1s node/node 2>/dev/null; }
await is_up
kubectl get nodes --output wide

cp -r "$root/deploy/kubernetes" .
new_token() { openssl rand -hex 32 | tr -d '\n' >"kubernetes/base/$1"; }
new_token token
new_token worker-token
# One small node has to hold every pod.
sed -i 's/requests: {cpu: "[12]"/requests: {cpu: 100m/; s/replicas: 4/replicas: 1/' kubernetes/base/*.yaml
kubectl apply -k kubernetes/base
kubectl apply --dry-run=server -k kubernetes/hpa | grep horizontalpodautoscaler
kubectl rollout status --timeout 90s statefulset/coordinator

scrape() {
    local address
    address=$(kubectl get pod coordinator-0 --output 'jsonpath={.status.podIP}') &&
        inside curl --fail --silent --max-time 2 --noproxy '*' --oauth2-bearer "$(<kubernetes/base/token)" "$address:7420/metrics"
}
await metric_is workers == 1

effort=${EFFORT:-2e7}
sed 's|village/||; s/count = 2/count = 200/' "$root/examples/no-map.toml" >kubernetes/job/scenario.toml
awk 'BEGIN { print "id,lat,lon"; while (n++ < 1000) printf "c%d,%f,%f\n", n, 45 + rand() / 50, -30 + rand() / 50 }' \
    >kubernetes/job/containers.csv
sed -i "s/--time=5min/--effort=$effort, --width=6/" kubernetes/job/job.yaml
kubectl apply -k kubernetes/job
solve_here kubernetes/job/scenario.toml --effort "$effort" --width 6
await metric_is results_total ">=" 2

kubectl scale deployment worker --replicas 3
await metric_is workers == 3
evicted=$(kubectl get pods --selector app.kubernetes.io/component=worker --output 'jsonpath={.items[0].metadata.name}')
echo "{\"apiVersion\": \"policy/v1\", \"kind\": \"Eviction\", \"metadata\": {\"name\": \"$evicted\"}}" |
    kubectl create --raw "/api/v1/namespaces/dustcart/pods/$evicted/eviction" -f -
kubectl wait --for delete --timeout 60s "pod/$evicted"
await metric_is workers == 3

new_token worker-token
# This also scales the workers back to one.
kubectl apply -k kubernetes/base
has_logged() { [[ $(kubectl logs coordinator-0) == *"$1"* ]]; }
await has_logged 'tokens replaced'
await metric_is workers == 1

metric_is running_jobs == 1
kubectl delete pod coordinator-0
await has_logged 'job resumed' 2>/dev/null
kubectl wait --for condition=complete --timeout 5m job/solve
kubectl get pods
kubectl logs job/solve -c plan >plan.json

nsenter --target "$node" --net kubectl --kubeconfig kubeconfig --cache-dir kubectl-cache --namespace dustcart \
    port-forward service/coordinator 7420 >forward.log &
started+=($!)
inside "$dustcart" jobs list --token-file kubernetes/base/token
equals_local plan.json
