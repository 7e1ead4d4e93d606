"""Answers Ray's two questions about the outside, its address and its cloud, so that it never asks the
network.
"""

import sys
from importlib.machinery import PathFinder


def own_address(address=None):
    with open("/run/test-host-address") as file:
        return file.read().strip()


ANSWERS = {
    "ray._common.network_utils": ("node_ip_address_from_perspective", own_address),
    "ray._common.usage.usage_lib": ("get_cloud_from_metadata_requests", lambda: "unknown"),
}


class Finder:
    def find_spec(self, name, path, target=None):
        if name not in ANSWERS:
            return None
        spec = PathFinder.find_spec(name, path)
        load = spec.loader.exec_module

        def exec_module(module):
            load(module)
            getattr(module, ANSWERS[name][0])  # Fails if Ray has renamed it.
            setattr(module, *ANSWERS[name])

        spec.loader.exec_module = exec_module
        return spec


sys.meta_path.insert(0, Finder())
