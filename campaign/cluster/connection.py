"""Connects the driver to a Ray cluster, or says promptly why it cannot."""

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
from unittest import mock
from urllib.parse import urlsplit

from campaign.cluster.quiet import LOOPBACK, NO_REPORTS
from campaign.errors import InputError

_DEFAULT_PORT = 6379
_ANSWER_SECONDS = 10.0
_FIX = "give --address the HOST:PORT that `ray start --head` printed, or leave it out to use this machine"


class ClusterLostError(InputError):
    """The cluster went away in mid-run."""


def cluster_address(address: str | None) -> str | None:
    """The cluster to use, from the argument or `RAY_ADDRESS`; None for an embedded one."""
    address = address or os.environ.get("RAY_ADDRESS")
    return None if address in ("", "local") else address


def import_ray(loopback: bool) -> Any:
    """Ray reads these settings once, as it is imported."""
    with _environment(NO_REPORTS | (LOOPBACK if loopback else {})):
        import ray
    return ray


@contextmanager
def existing_cluster(address: str, pause: Callable[[float], None]) -> Iterator[None]:
    if address == "auto":
        address = _find_local_cluster()
    host, port = _split(address)
    try:
        _in_background(lambda: socket.create_connection((host, port), _ANSWER_SECONDS / 2).close(), pause)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot reach a Ray cluster at {address}: {cause}; {_FIX}") from None
    with connected(f"[{host}]:{port}" if ":" in host else f"{host}:{port}", pause):
        yield


@contextmanager
def connected(address: str, pause: Callable[[float], None], token: str | None = None) -> Iterator[None]:
    loopback = _is_loopback(_split(address)[0])
    ray = import_ray(loopback)
    if ray.is_initialized():
        raise InputError("this process is already connected to Ray; call ray.shutdown() before launching")
    constants = ray._private.ray_constants
    with (
        _environment(NO_REPORTS | ({"RAY_AUTH_TOKEN": token} if token else {})),
        mock.patch.object(constants, "ENABLE_RAY_CLUSTER", constants.ENABLE_RAY_CLUSTER and not loopback),
        # Ray's native handler would answer SIGTERM with a stack trace, and abort the process 3 s later.
        mock.patch.object(constants, "RAY_DISABLE_FAILURE_SIGNAL_HANDLER", True),
        # Ray would publish the command line, which may hold a database password, to the whole cluster.
        mock.patch.object(ray._private.utils, "get_entrypoint_name", lambda: "campaign"),
        # Ray would report lost nodes and workers on standard output, in colour; the driver does that.
        mock.patch.object(ray._private.worker, "print_to_stdstream", lambda *_, **__: None),
    ):
        ray._raylet.AuthenticationTokenLoader.instance().reset_cache()
        try:
            _join(ray, address, pause)
            yield
        finally:
            ray.shutdown()
            ray._raylet.AuthenticationTokenLoader.instance().reset_cache()


def _join(ray: Any, address: str, pause: Callable[[float], None]) -> None:
    from ray._private.authentication.authentication_token_setup import ensure_token_if_auth_enabled

    try:
        ensure_token_if_auth_enabled(create_token_if_missing=False)
        # `ray.init` would knock for minutes at a port that is not Ray's.
        _in_background(lambda: ray._raylet.GcsClient(address=address), pause, _ANSWER_SECONDS)
        # Otherwise workers would import from the driver's working directory first, whatever is in it.
        job = ray.job_config.JobConfig(_client_job=True)
        # Off the main thread, Ray leaves the handling of SIGTERM to us.
        _in_background(
            lambda: ray.init(address, job_config=job, log_to_driver=False, logging_level=logging.ERROR), pause
        )
    except ray.exceptions.AuthenticationError:
        raise InputError(
            f"the Ray cluster at {address} needs its token; copy ~/.ray/auth_token from its head or set "
            "RAY_AUTH_TOKEN, or set RAY_AUTH_MODE=disabled if it runs without one"
        ) from None
    except (OSError, RuntimeError, ValueError, ray.exceptions.RayError) as error:
        cause = " ".join(str(error.__cause__ or error).split())[:300]
        raise InputError(
            f"cannot join the Ray cluster at {address}: {cause}; launch on one of its nodes, with the same "
            f"Ray and Python, and {_FIX}"
        ) from None


def _in_background(
    action: Callable[[], Any], pause: Callable[[float], None], limit: float | None = None
) -> None:
    """Waits for a call that cannot be interrupted, in a way that can."""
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
        pause(0.02)
    future.result()


def _find_local_cluster() -> str:
    ray = import_ray(loopback=False)
    try:
        return ray._private.services.get_ray_address_from_environment("auto", None)
    except ConnectionError:
        raise InputError(f"no Ray cluster is running on this machine; {_FIX}") from None


def _split(address: str) -> tuple[str, int]:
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


def _environment(settings: Mapping[str, str]) -> Any:
    return mock.patch.dict(os.environ, settings)
