"""Reads the output of `strace -f -e trace=network` for any use of the network beyond loopback."""

import re
from ipaddress import ip_address

_CALL = re.compile(r"\b(bind|connect|sendto|sendmsg|sendmmsg)\(")
_ADDRESS = re.compile(r'inet_addr\("([^"]+)"\)|inet_pton\(AF_INET6, "([^"]+)"')


def addresses(trace):
    """Every (call, IP address) that was bound, connected to or sent to, whether or not the call worked."""
    return {
        (call[1], four or six)
        for line in trace.splitlines()
        if (call := _CALL.search(line))
        for four, six in _ADDRESS.findall(line)
    }


def beyond_loopback(trace):
    return {(call, address) for call, address in addresses(trace) if not _is_loopback(address)}


def _is_loopback(text):
    address = ip_address(text)
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback
