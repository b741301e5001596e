# shellcheck shell=bash
# Sourced in place of scratch.sh by a check with several hosts. Needs root, iproute2 and Python.
# The check starts again in namespaces of its own, so its hosts, mounts and processes all end with it.
if (($$ != 1)); then
    exec timeout --signal KILL "${LONGEST:-20m}" unshare --net --uts --pid --mount-proc --kill-child bash "$0" "$@"
fi
# shellcheck source=scripts/cluster/scratch.sh
. "$(dirname "${BASH_SOURCE[0]}")/scratch.sh"
mount -t tmpfs tmpfs /run

# make_hosts COUNT DELAY_MS LOSS_PERCENT: host1 is where the check runs. `touch cut-N` cuts hostN off.
make_hosts() {
    python3 "$root/scripts/cluster/wire.py" "$@" &
    await ip link show "wire$1" >/dev/null 2>&1
    hostname host1
    ip netns attach host1 $$
    echo 127.0.0.1 localhost >hosts
    for host in $(seq "$1"); do
        ((host == 1)) || { ip netns add "host$host" && ip link set "wire$host" netns "host$host"; }
        ip -n "host$host" address add "10.77.0.$host/24" dev "wire$host"
        ip -n "host$host" link set "wire$host" up
        ip -n "host$host" link set lo up
        echo "10.77.0.$host host$host" >>hosts
    done
    mount --bind hosts /etc/hosts
}

# start_on HOST COMMAND...
start_on() {
    # shellcheck disable=SC2016
    nsenter --net="/run/netns/host$1" unshare --uts sh -c 'hostname "$0" && exec "$@"' "host$1" "${@:2}" &
}

# The coordinator on host2, and a one-thread worker on each of host3 and host4. Sets $url.
start_far_cluster() {
    export DUSTCART_TOKEN=made-up-token
    url=http://host2:7420
    start_on 2 "$dustcart" coordinator --listen 0.0.0.0:7420 >/dev/null 2>coordinator.log
    for host in 3 4; do
        start_on "$host" "$dustcart" worker --coordinator "$url" --threads 1 2>"worker-$host.log"
    done
    await metric_is workers == 2
}
