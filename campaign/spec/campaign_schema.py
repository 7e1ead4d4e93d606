"""The keys of a campaign file, and the values that each may take."""

import re
from difflib import get_close_matches
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from pydantic_core import ErrorDetails

from campaign.text.durations import parse_duration
from solvers.codes.instance import METRICS
from solvers.interface.registry import DEFAULT_SOLVER

# The driver holds every job in memory, and a mistyped range should be refused rather than expanded.
MAX_JOBS = 100_000
# The name is a database key and appears in messages.
MAX_NAME_LENGTH = 200
# How alike an unknown key and a real one must be to suggest it: enough for a slip of a letter or two.
_TYPO_SIMILARITY = 0.7
# A wrong value is cut to this length, so that the message stays readable.
_QUOTED_LENGTH = 60

_NOT_IN_A_NAME = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def _text(value: Any) -> Any:
    """Turns a number into text, so that `12` is parsed like `8..12`. Other values are left as they are."""
    return str(value) if type(value) in (int, float) else value


def _whole(value: Any) -> Any:
    """Turns a string of digits, such as a quoted number, into an int. Other values are left as they are."""
    return int(value) if isinstance(value, str) and re.fullmatch(r"\d{1,20}", value) else value


def _name(value: Any) -> Any:
    """Strips the spaces around a campaign's name. Raises ValueError if it holds a control character."""
    if isinstance(value, str) and _NOT_IN_A_NAME.search(value.strip()):
        raise ValueError("the name holds a line break or a control character; remove it")
    return value.strip() if isinstance(value, str) else value


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _solvers(value: Any) -> dict[Any, Any]:
    """Returns the value of the key `solvers` as a mapping from each solver's name to its parameters.

    The file may give one name, such a mapping, or a list of either. Raises ValueError if a name is not text
    or comes twice.
    """
    solvers = {}
    for item in _as_list(value):
        for name, parameters in item.items() if isinstance(item, dict) else [(item, None)]:
            if not isinstance(name, str):
                raise ValueError("solvers must be names; write it like auto or [vns, sa]")
            if name in solvers:
                raise ValueError(
                    f"the solver {name} is named twice; name it once, and set repeats or a list of values"
                )
            solvers[name] = {} if parameters is None else parameters
    return solvers


_Text = Annotated[str, BeforeValidator(_text)]
_Whole = Annotated[int, BeforeValidator(_whole)]
_Numbers = Annotated[list[_Text], BeforeValidator(_as_list), Field(min_length=1)]
_Flags = Annotated[list[Annotated[bool, Field(strict=False)]], BeforeValidator(_as_list), Field(min_length=1)]
_Solvers = Annotated[dict[str, dict[str, Any]], BeforeValidator(_solvers), Field(min_length=1)]
_Motifs = Annotated[list[str], BeforeValidator(_as_list)]
_Seconds = Annotated[float, BeforeValidator(parse_duration)]


class SearchSettings(BaseModel):
    """What the file sets for all instances, and an item may set for its own."""

    model_config = ConfigDict(extra="forbid", strict=True)

    solvers: _Solvers = Field({DEFAULT_SOLVER: {}}, description="auto, [vns, sa] or {sa: {parameter: value}}")
    repeats: _Whole = Field(1, ge=1, le=MAX_JOBS, description=f"a whole number from 1 to {MAX_JOBS:,}")
    time_per_instance: _Seconds = Field(10.0, description="a duration such as 90s or 5m")


class Item(SearchSettings):
    """One item of `instances`."""

    preset: Literal["paper", "full", "edit", "lab", "any-gc"] | None = Field(
        None, description="paper, full, edit, lab or any-gc"
    )
    n: _Numbers | None = Field(None, description="a number, a list or a range, such as 12, [8, 10] or 21..24")
    d: _Numbers | None = Field(None, description="a number, a list or a range, such as 7, [3, 5] or 13..n")
    rc: _Flags = Field([], description="true, false or [false, true]")
    gc: _Text | None = Field(None, description="one count such as 6, one range such as 4-6 or 40-60%, or any")
    max_run: _Whole | None = Field(None, description="a whole number such as 2")
    metric: str | None = Field(None, description=f"one of {', '.join(METRICS)}")
    avoid: _Motifs | None = Field(None, description="a motif or a list, such as GGC or [^GG, GGC]")
    avoid_site: _Motifs | None = Field(
        None, description="a motif or a list, such as GGTCTC or [GAATTC, GGTCTC]"
    )
    max_stem: _Whole | None = Field(None, description="a whole number such as 3")


class Campaign(SearchSettings):
    """The whole file."""

    name: Annotated[str | None, BeforeValidator(_name)] = Field(
        None,
        min_length=1,
        max_length=MAX_NAME_LENGTH,
        description=f"one line of 1 to {MAX_NAME_LENGTH} characters",
    )
    seed: _Whole = Field(1, ge=0, lt=2**63, description="a whole number from 0 to 2^63 - 1")
    instances: list[Item] = Field(min_length=1, description="a list of items such as `- {n: 12, d: 7}`")


def explain(error: ErrorDetails) -> str:
    """Turns one of pydantic's validation errors into a message with the cause and the fix."""
    place = error["loc"]
    if not place:
        return "this is not a campaign file; it needs `instances:` with items such as `- {n: 12, d: 7}`"
    in_item = place[0] == "instances" and len(place) > 2
    fields = (Item if in_item else Campaign).model_fields
    key = str(place[2 if in_item else 0])
    if error["type"] == "extra_forbidden":
        if ":" in key:
            return f"unknown key {key!r}; put a space after the colon"
        if close := get_close_matches(key.lower(), fields, n=1, cutoff=_TYPO_SIMILARITY):
            return f"unknown key {key!r}; did you mean {close[0]}?"
        return f"unknown key {key!r}; the keys here are {', '.join(fields)}"
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "missing":
        return f"the key {key} is missing; give {fields[key].description}"
    found = (
        "an empty value" if error["input"] in (None, "", [], {}) else repr(error["input"])[:_QUOTED_LENGTH]
    )
    return f"{key} cannot take {found}; give {fields[key].description}"
