"""Expands the sweeps of a campaign file into variants.

A list as a parameter's value is a *sweep*. It makes one *variant* of the solver for each value, and several
lists make one for each combination. A solver without a sweep has one variant, which bears its plain name.
"""

import itertools
import json
import math
from typing import Any, get_type_hints

from campaign.errors import InputError
from campaign.spec.campaign_schema import MAX_JOBS
from campaign.spec.yaml_document import Place, YamlDocument
from solvers.interface.registry import parse_parameters
from storage.state import solver_of

Variants = dict[str, dict[str, Any]]
"""The parameters of each variant, by its name."""

# A solver that a program has registered may have a parameter of another type, whose one value is a list.
_SWEPT_TYPES = (int, float, bool, str)


def variants_of(document: YamlDocument, place: Place, solvers: dict[str, dict[str, Any]]) -> Variants:
    """Returns the variants of the `solvers` that stand at this place. Their values are not checked yet."""
    variants: Variants = {}
    for solver, parameters in solvers.items():
        with document.errors_at(*place, "solvers", solver):
            swept = _swept(solver, parameters)
        for key, values in swept.items():
            with document.errors_at(*place, "solvers", solver, key):
                _check_sweep(key, values)
        if (count := math.prod(map(len, swept.values()))) > MAX_JOBS:
            raise document.error(
                (*place, "solvers", solver),
                f"the lists of {solver} make {count:,} variants and the limit on jobs is {MAX_JOBS:,}; "
                "sweep fewer values, or one parameter at a time",
            )
        for combination in itertools.product(*swept.values()):
            chosen = dict(zip(swept, combination, strict=True))
            variants[_name(solver, chosen)] = parameters | chosen
    return variants


def check_variants(document: YamlDocument, place: Place, variants: Variants) -> None:
    """Raises InputError if the solver of one of the variants does not accept its parameters."""
    for variant, parameters in variants.items():
        with document.errors_at(*place, "solvers", solver_of(variant)):
            parse_parameters(solver_of(variant), parameters)


def _swept(solver: str, parameters: dict[str, Any]) -> dict[str, list[Any]]:
    """Returns the list of values of each parameter that is swept.

    The parameters are in alphabetical order, so that a variant's name does not depend on their order in the
    file. Raises RequestError if there is no such solver.
    """
    types = get_type_hints(type(parse_parameters(solver)))
    return {
        key: values
        for key, values in sorted(parameters.items())
        if isinstance(values, list) and types.get(key) in _SWEPT_TYPES
    }


def _check_sweep(key: str, values: list[Any]) -> None:
    """Raises InputError unless the sweep of `key` has one or more plain values, all distinct."""
    if not values:
        raise InputError(f"the list for {key} is empty; give one value or more, or leave {key} out")
    seen = set()
    for value in values:
        if not isinstance(value, _SWEPT_TYPES):
            raise InputError(
                f"the list for {key} holds something that is not one value; write it like [1, 2]"
            )
        if (text := _spelled(value)) in seen:
            raise InputError(f"the list for {key} has {text} twice; give it once, and set repeats")
        seen.add(text)


def _name(solver: str, chosen: dict[str, Any]) -> str:
    """Returns a name such as `sa(focus=0.5, ties=2)`, or the solver's own if nothing is swept."""
    values = ", ".join(f"{key}={_spelled(value)}" for key, value in chosen.items())
    return f"{solver}({values})" if chosen else solver


def _spelled(value: float | str) -> str:
    """Returns the value as a variant's name has it. Equal numbers, such as 1 and 1.0, are spelled alike."""
    if isinstance(value, str) and value.isidentifier():
        return value
    return json.dumps(int(value) if isinstance(value, float) and value.is_integer() else value)
