"""Connects the driver to a Ray cluster, or says promptly why it cannot.

A function that has to wait calls its argument `pause` with the seconds to sleep. That may raise to give up,
as it does after Ctrl-C.
"""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from campaign.cluster import ray_internals
from campaign.cluster.quiet import LOOPBACK, NO_REPORTS
from campaign.errors import InputError

_DEFAULT_PORT = 6379
# Ample for a busy head, yet a wrong address is reported promptly.
_ANSWER_SECONDS = 10.0
# `ray start` can return just before its node has registered, so a missing node is given this long.
_NODE_SECONDS = 5.0
_NODE_POLL_SECONDS = 0.5
# Short, so that waiting adds little to start-up and Ctrl-C is noticed at once.
_POLL_SECONDS = 0.02
# Ray's errors can run to pages, and their start names the cause.
_ERROR_LENGTH = 300
_FIX = "give --address the HOST:PORT that `ray start --head` printed, or leave it out to use this machine"


class ClusterLostError(InputError):
    """The cluster went away in mid-run."""


def cluster_address(address: str | None) -> str | None:
    """Returns the address of the cluster to use: `address`, or else the variable `RAY_ADDRESS`.

    Returns None, which asks for an embedded Ray, if neither is set or the address is `local`.
    """
    address = address or os.environ.get("RAY_ADDRESS")
    return None if address in ("", "local") else address


def import_ray(loopback: bool) -> Any:
    """Imports and returns the module `ray`, with usage reports off.

    With `loopback`, Ray uses only the loopback address. It reads both settings when it is first imported.
    """
    with _environment(NO_REPORTS | (LOOPBACK if loopback else {})):
        import ray
    return ray


@contextmanager
def existing_cluster(address: str, pause: Callable[[float], None]) -> Iterator[None]:
    """Connects, for the length of the block, to a cluster that the user started.

    `address` is HOST:PORT, or `auto` for the cluster that runs on this machine. Raises InputError if the
    cluster cannot be reached or joined.
    """
    if address == "auto":
        address = _find_local_cluster()
    host, port = _split(address)
    try:
        in_background(lambda: socket.create_connection((host, port), _ANSWER_SECONDS / 2).close(), pause)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot reach a Ray cluster at {address}: {cause}; {_FIX}") from None
    with connected(f"[{host}]:{port}" if ":" in host else f"{host}:{port}", pause):
        yield


@contextmanager
def connected(address: str, pause: Callable[[float], None], token: str | None = None) -> Iterator[None]:
    """Connects this process to the Ray at `address` for the block, and disconnects afterwards.

    `token` is the cluster's authentication token. If it is None, Ray looks in its usual places. Raises
    InputError if the process is already connected, or cannot join.
    """
    loopback = _is_loopback(_split(address)[0])
    ray = import_ray(loopback)
    if ray.is_initialized():
        raise InputError("this process is already connected to Ray; call ray.shutdown() before launching")
    with (
        _environment(NO_REPORTS | ({"RAY_AUTH_TOKEN": token} if token else {})),
        ray_internals.driver_overrides(loopback),
    ):
        ray_internals.forget_token()
        try:
            _join(ray, address, pause)
            yield
        finally:
            ray.shutdown()
            ray_internals.forget_token()


def _join(ray: Any, address: str, pause: Callable[[float], None]) -> None:
    """Calls `ray.init`, after quick checks for the faults on which that would wait for long.

    Raises InputError, with the cause and a fix, if the cluster cannot be joined.
    """
    try:
        ray_internals.require_token()
        # `ray.init` would keep trying for minutes on a port that is not Ray's.
        in_background(lambda: ray_internals.contact_head(address), pause, _ANSWER_SECONDS)
        _wait_for_node_here(address, pause)
        job = ray_internals.isolated_job_config()
        # Off the main thread, Ray leaves the handling of SIGTERM to us.
        in_background(
            lambda: ray.init(address, job_config=job, log_to_driver=False, logging_level=logging.ERROR), pause
        )
    except InputError:
        raise
    except ray.exceptions.AuthenticationError:
        raise InputError(
            f"the Ray cluster at {address} needs its token; copy ~/.ray/auth_token from its head or set "
            "RAY_AUTH_TOKEN, or set RAY_AUTH_MODE=disabled if it runs without one"
        ) from None
    except (OSError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
        cause = " ".join(str(error.__cause__ or error).split())[:_ERROR_LENGTH]
        raise InputError(
            f"cannot join the Ray cluster at {address}: {cause}; launch on one of its nodes, with the same "
            f"Ray and Python, and {_FIX}"
        ) from None


def _wait_for_node_here(address: str, pause: Callable[[float], None]) -> None:
    """Waits a few seconds for a node of the cluster to run on this machine, or raises InputError."""
    deadline = time.monotonic() + _NODE_SECONDS
    while not in_background(lambda: ray_internals.has_node_here(address, _ANSWER_SECONDS), pause):
        if time.monotonic() > deadline:
            raise InputError(
                f"no node of the Ray cluster at {address} runs on this machine, and a driver needs one; "
                f"launch on the head, or first run `ray start --address={address} --num-cpus=0` here"
            )
        pause(_NODE_POLL_SECONDS)


def in_background(
    action: Callable[[], Any], pause: Callable[[float], None], limit: float | None = None
) -> Any:
    """Calls `action` in a thread, and returns what it returns or raises what it raises.

    The wait ends early if `pause` raises, or with TimeoutError after `limit` seconds. The thread is then left
    running.
    """
    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(action())
        except Exception as error:
            future.set_exception(error)

    start = time.monotonic()
    threading.Thread(target=run, daemon=True).start()
    while not future.done():
        if limit and time.monotonic() - start > limit:
            raise TimeoutError("it does not answer as Ray does")
        pause(_POLL_SECONDS)
    return future.result()


def _find_local_cluster() -> str:
    """Returns the address of the cluster that runs on this machine. Raises InputError if there is none."""
    import_ray(loopback=False)
    try:
        return ray_internals.local_cluster_address()
    except ConnectionError:
        raise InputError(f"no Ray cluster is running on this machine; {_FIX}") from None


def _split(address: str) -> tuple[str, int]:
    """Returns the host and port of `HOST:PORT`, or of `HOST` with Ray's usual port.

    Raises InputError for an address of any other form.
    """
    if address.startswith("ray://"):
        raise InputError(f"Ray Client (ray://) is not supported; launch on a node of the cluster, and {_FIX}")
    try:
        parts = urlsplit(f"//{address}")
        if parts.hostname and not (parts.path or parts.username):
            return parts.hostname, parts.port or _DEFAULT_PORT
    except ValueError:
        pass
    raise InputError(f"the cluster address is not of the form HOST:PORT; {_FIX}")


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


@contextmanager
def _environment(settings: Mapping[str, str]) -> Iterator[None]:
    """Sets environment variables for the block. Afterwards it also undoes any that Ray has set meanwhile."""
    before = dict(os.environ)
    os.environ.update(settings)
    try:
        yield
    finally:
        for name in os.environ.keys() - before.keys():
            del os.environ[name]
        os.environ.update(before)
