#!/bin/bash
# A whole Kubernetes of one node, started by check-kubernetes-live.sh as the first process of a container whose root is
# an ordinary user of the machine. So it can change no kernel setting and no cgroup, and pods' limits are not enforced.
# Its folder holds images.tar, and gets kubeconfig and the logs.
set -euo pipefail
address=10.88.0.1
export HOME=$PWD KUBECONFIG=$PWD/kubeconfig

hostname node
for folder in /run /var/lib /var/log; do mount -t tmpfs tmpfs $folder; done
mount --make-rshared /
ip link set lo up
ip link add cni0 type bridge
ip address add $address/24 dev cni0
ip link set cni0 up

openssl genrsa -out accounts.key 2048
echo made-up-token,admin,admin,system:masters >users.csv
cat >kubeconfig <<CONFIG
{apiVersion: v1, kind: Config, current-context: here, contexts: [{name: here, context: {cluster: here, user: admin}}],
 clusters: [{name: here, cluster: {server: "https://$address:6443", insecure-skip-tls-verify: true}}],
 users: [{name: admin, user: {token: made-up-token}}]}
CONFIG
sed -i '1i ---' kubeconfig
etcd --data-dir /var/lib/etcd 2>etcd.log &
kube-apiserver --etcd-servers http://127.0.0.1:2379 --advertise-address $address --cert-dir certificates \
    --token-auth-file users.csv --service-cluster-ip-range 10.89.0.0/24 --service-account-issuer https://node \
    --service-account-key-file accounts.key --service-account-signing-key-file accounts.key \
    --kubelet-preferred-address-types InternalIP 2>apiserver.log &

mkdir cni
cat >cni/pods.conflist <<CONFIG
{"cniVersion": "1.0.0", "name": "pods", "plugins": [{"type": "bridge", "bridge": "cni0", "isDefaultGateway": true,
 "ipam": {"type": "host-local", "subnet": "$(cut -d. -f1-3 <<<$address).0/24"}}]}
CONFIG
cat >containerd.toml <<CONFIG
version = 2
disabled_plugins = ["io.containerd.internal.v1.opt"]
[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "docker.io/library/pause:local"
disable_cgroup = true
disable_apparmor = true
restrict_oom_score_adj = true
containerd.snapshotter = "native"
cni = {bin_dir = "${CNI_PLUGINS:-/usr/lib/cni}", conf_dir = "$PWD/cni"}
CONFIG
containerd --config containerd.toml 2>containerd.log &
until [[ -S /run/containerd/containerd.sock ]]; do sleep 0.2; done
ctr --namespace k8s.io images import --snapshotter native images.tar
for image in dustcart:0.1.0 pause:local; do
    ctr --namespace k8s.io images tag "docker.io/library/$IMAGE_PREFIX-${image%:*}:latest" "docker.io/library/$image"
done

until kubectl get --raw /readyz >/dev/null 2>&1; do sleep 0.5; done
kube-controller-manager --kubeconfig kubeconfig --leader-elect=false --secure-port 0 2>controllers.log &
kube-scheduler --kubeconfig kubeconfig --leader-elect=false --secure-port 0 2>scheduler.log &
cat >Corefile <<CONFIG
. {
    kubernetes cluster.local {
        kubeconfig $KUBECONFIG here
    }
}
CONFIG
coredns >dns.log 2>&1 &
cat >kubelet.yaml <<CONFIG
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
featureGates: {KubeletInUserNamespace: true}
cgroupsPerQOS: false
enforceNodeAllocatable: []
failSwapOn: false
failCgroupV1: false
localStorageCapacityIsolation: false
evictionHard: {memory.available: 100Mi}
makeIPTablesUtilChains: false
volumePluginDir: /var/lib/volume-plugins
syncFrequency: 5s
authentication: {anonymous: {enabled: true}, webhook: {enabled: false}}
authorization: {mode: AlwaysAllow}
clusterDNS: [$address]
clusterDomain: cluster.local
resolvConf: ""
CONFIG
kubelet --config kubelet.yaml --kubeconfig kubeconfig --node-ip $address 2>kubelet.log &

mkdir /var/lib/state
kubectl apply -f - <<VOLUME
apiVersion: v1
kind: PersistentVolume
metadata: {name: state}
spec:
  capacity: {storage: 10Gi}
  accessModes: [ReadWriteOnce]
  local: {path: /var/lib/state}
  nodeAffinity:
    required: {nodeSelectorTerms: [{matchExpressions: [{key: kubernetes.io/hostname, operator: In, values: [node]}]}]}
VOLUME
# When this process ends, the kernel ends every other one in the container.
sleep 1200
