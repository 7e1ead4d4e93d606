"""The options that `launch` and `resume` share."""

from dataclasses import dataclass, field, replace
from os import PathLike
from time import monotonic
from typing import Annotated, Any, TypedDict

from pydantic import TypeAdapter, ValidationError

from campaign.cluster.connection import cluster_address
from campaign.errors import InputError
from campaign.spec.campaign_file import CampaignSpec
from campaign.spec.campaign_schema import Campaign
from campaign.text.durations import parse_duration
from storage.passwords import hide_passwords

# A step takes milliseconds, so two minutes without one is a hang even on a loaded node.
_STALL_SECONDS = 120.0
# Long enough for a database server to restart.
_DB_TIMEOUT_SECONDS = 300.0

Duration = str | float
"""Seconds, or text such as `5m`."""


class LaunchOptions(TypedDict, total=False):
    """The further keyword arguments of `launch` and `resume`. The docstring of `launch` describes them."""

    retry_failed: bool
    from_catalogue: bool
    from_database: bool
    report: str | PathLike[str]
    dry_run: bool
    quiet: bool
    wall_time: Duration
    started: float
    slice_time: Duration
    stall_timeout: Duration
    db_timeout: Duration


@dataclass
class LaunchSettings:
    """The options with their defaults, checked, and with durations in seconds."""

    db: str | PathLike[str] | None
    address: str | None
    workers: int | None
    time: float | None
    slice_time: float | None = None
    wall_time: float | None = None
    stall_timeout: float = _STALL_SECONDS
    db_timeout: float = _DB_TIMEOUT_SECONDS
    retry_failed: bool = False
    from_catalogue: bool = False
    dry_run: bool = False
    quiet: bool = False
    from_database: bool = False
    report: str | PathLike[str] | None = None
    started: float = field(default_factory=monotonic)
    """The reading of `time.monotonic()` from which the wall time counts."""
    seed: int | None = None
    """The seed that replaces the file's, if one was given."""


def settings_from(
    db: str | PathLike[str] | None,
    address: str | None,
    workers: int | None,
    time: Duration | None,
    options: LaunchOptions,
) -> LaunchSettings:
    """Checks the arguments of `launch` or `resume`, and returns them as settings.

    Raises InputError for a bad number of workers or duration, or if both `time` and `wall_time` are given.
    """
    if workers is not None and workers < 1:
        raise InputError(f"--workers is {workers}; give 1 or more")
    given: dict[str, Any] = {"time": time, **options}
    for name in ("time", "wall_time", "slice_time", "stall_timeout", "db_timeout"):
        if given.get(name) is not None:
            try:
                given[name] = parse_duration(given[name])
            except InputError as error:
                raise InputError(f"--{name.replace('_', '-')}: {error}") from None
    if time is not None and given.get("wall_time") is not None:
        raise InputError("--time and --wall-time each say how long to search; give one of them")
    return LaunchSettings(db, cluster_address(address), workers, **given)


def with_name_and_seed(spec: CampaignSpec, name: str | None, seed: int | None) -> CampaignSpec:
    """Returns `spec` with this name and seed in place of its own. None keeps its own.

    Raises InputError for a value that a campaign file could not have.
    """
    if name is not None:
        spec = replace(spec, name=_checked("name", name))
        if hide_passwords(spec.name) != spec.name:
            raise InputError("--name looks like a database URL with a password; give that with --db")
    return spec if seed is None else replace(spec, seed=_checked("seed", seed))


def _checked(key: str, value: object) -> Any:
    """Returns the value as a campaign file's `key` would take it, or raises InputError."""
    rule = Campaign.model_fields[key]
    checked_type: Any = Annotated[rule.annotation, rule]
    try:
        return TypeAdapter(checked_type).validate_python(value, strict=True)
    except ValidationError:
        raise InputError(f"--{key} cannot take this value; give {rule.description}") from None
