"""Joins hosts by a network with delay and loss, since not every kernel has netem.

Usage: wire.py HOSTS DELAY_MS LOSS_PERCENT

Host N is 10.77.0.N, behind the interface wireN. While a file cut-N exists, its packets vanish.
"""

import contextlib
import fcntl
import os
import random
import select
import struct
import sys
import time
from collections import deque

TUNSETIFF = 0x400454CA
BARE_IP_PACKETS = 0x1001


def plug(host: int) -> int:
    """Makes a host's interface, and returns its other end."""
    end = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(end, TUNSETIFF, struct.pack("16sH22x", b"wire%d" % host, BARE_IP_PACKETS))
    return end


def carry(hosts: int, delay: float, loss: float) -> None:
    ends = {host: plug(host) for host in range(1, hosts + 1)}
    on_the_way: deque[tuple[float, int, bytes]] = deque()
    while True:
        wait = max(0.0, on_the_way[0][0] - time.monotonic()) if on_the_way else None
        for end in select.select(ends.values(), [], [], wait)[0]:
            packet = os.read(end, 65536)
            is_ipv4, source, target = packet[0] >> 4 == 4, packet[15], packet[19]
            is_cut = any(os.path.exists(f"cut-{host}") for host in (source, target))
            if is_ipv4 and target in ends and not is_cut and random.random() >= loss:
                on_the_way.append((time.monotonic() + delay, ends[target], packet))
        while on_the_way and on_the_way[0][0] <= time.monotonic():
            _, end, packet = on_the_way.popleft()
            # An interface that is not up yet.
            with contextlib.suppress(OSError):
                os.write(end, packet)


if __name__ == "__main__":
    carry(int(sys.argv[1]), float(sys.argv[2]) / 1000, float(sys.argv[3]) / 100)
