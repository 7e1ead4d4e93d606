"""Turns a campaign file into jobs, keeping the stored jobs and their progress where they still apply."""

import dataclasses
import hashlib
from collections.abc import Iterable
from typing import Any

from campaign.errors import InputError
from campaign.spec.campaign_file import CampaignSpec, Entry
from solvers.codes.instance import Instance
from solvers.interface.registry import SOLVERS, parse_parameters, size_limit
from solvers.portfolio.derivation.neighbours import neighbours
from solvers.upper_bounds.bounds import search_limit
from storage.state import CampaignState, Job, StoredEntry, solver_of

AUTO = "auto"
_FIX = "change it back, give the campaign a new name, or use another database with --db"


def is_shared(entry: StoredEntry) -> bool:
    """Returns whether the entry's only solver is `auto`. Such instances share their time and their codes."""
    return list(entry.solvers) == [AUTO]


def stopping_size(solver: str, instance: Instance) -> int:
    """Returns the size of code at which the solver's search of the instance is over.

    A stored campaign may name a solver that is unknown here, because only the program that launched it had
    registered it. The instance's general limit is returned then.
    """
    return size_limit(solver, instance) if solver in SOLVERS else search_limit(instance)


def job_seed(campaign_seed: int, job: Job) -> int:
    """Returns the job's seed. It does not depend on the campaign's other jobs or their order.

    The variants of a solver get the same seeds, so that they differ in their parameters alone.
    """
    return _hashed(campaign_seed, *job.instance.sort_key, job.solver, job.repeat)


def branch_seed(campaign_seed: int, branches: Job, order: int) -> int:
    """Returns a new seed for a branch.

    `branches` is the job row that adds up the branches of its instance, and `order` is the number of its
    order. Orders are numbered afresh in each launch. The row's revision only rises, so a resumed campaign
    does not repeat the branches that it has stored.
    """
    return _hashed(job_seed(campaign_seed, branches), branches.revision, order)


def _hashed(*key: object) -> int:
    """Returns 63 bits that depend on all of the key, and are the same on every machine."""
    return int.from_bytes(hashlib.sha256(repr(key).encode()).digest()[:8], "big") >> 1


def spec_of(state: CampaignState) -> CampaignSpec:
    """Returns what the stored campaign was last asked to do, as if read from its file."""
    entries = (
        Entry(each.instance, each.solvers, each.repeats, each.seconds) for each in state.entries.values()
    )
    return CampaignSpec(state.name, state.seed, tuple(entries))


def revise(stored: CampaignState | None, spec: CampaignSpec, seconds: float | None = None) -> CampaignState:
    """Returns the campaign's state, changed to do what `spec` asks.

    `stored` is None for a new campaign. Otherwise it is changed in place and keeps its jobs, even those that
    are no longer asked for. `seconds`, if given, replaces the budget of every instance.

    Raises InputError if `spec` changes the seed of a campaign, or the parameters of a job, that has already
    run.
    """
    state = stored or CampaignState(spec.name, spec.seed)
    if state.seed != spec.seed and any(job.cpu_seconds for job in state.jobs):
        raise InputError(
            f"the campaign {spec.name!r} was run with seed {state.seed} (the file says {spec.seed}); {_FIX}"
        )
    state.seed = spec.seed
    before, state.entries = state.entries, {}
    known = {(job.instance, job.variant, job.repeat) for job in state.jobs}
    for asked in spec.entries:
        entry = StoredEntry(asked.instance, asked.solvers, asked.repeats, seconds or asked.seconds)
        if (old := before.get(asked.instance)) and is_shared(old) and is_shared(entry):
            entry.derived_size, entry.failures, entry.error = old.derived_size, old.failures, old.error
        state.entries[asked.instance] = entry
        for variant, parameters in asked.solvers.items():
            for repeat in range(asked.repeats):
                if (asked.instance, variant, repeat) not in known:
                    number, solver = len(state.jobs), solver_of(variant)
                    state.jobs.append(
                        Job(number, asked.instance, solver, repeat, parameters, variant=variant)
                    )
    _revise_parameters(state)
    _reopen_derivations(state, before.values())
    return state


def reset_failures(state: CampaignState) -> None:
    """Gives every job and derivation that has failed all its tries again."""
    for job in state.jobs:
        if job.failures:
            job.failures, job.error = 0, None
            job.revision += 1
    for entry in state.entries.values():
        entry.failures, entry.error = 0, None


def parameter_changes(job: Job, parameters: dict[str, Any]) -> dict[str, tuple[Any, Any]]:
    """Returns the old and new value of each parameter that would change if the job were given these."""
    if parameters == job.parameters:
        return {}
    old, new = (
        dataclasses.asdict(parse_parameters(job.solver, each)) for each in (job.parameters, parameters)
    )
    return {key: (old[key], new[key]) for key in old if old[key] != new[key]}


def _revise_parameters(state: CampaignState) -> None:
    """Gives each job its entry's parameters. Raises InputError if it has already run with others."""
    for job in state.jobs:
        entry = state.entries.get(job.instance)
        if entry is None or (asked := entry.solvers.get(job.variant, job.parameters)) == job.parameters:
            continue
        changes = parameter_changes(job, asked)
        differences = [f"{key} = {old} (the file says {new})" for key, (old, new) in changes.items()]
        if differences and job.cpu_seconds:
            raise InputError(
                f"the campaign {state.name!r} has run {job.variant} on {job.instance} with "
                f"{', '.join(differences)}; {_FIX}"
            )
        job.parameters = asked
        job.revision += 1


def _reopen_derivations(state: CampaignState, before: Iterable[StoredEntry]) -> None:
    """Marks a code for derivation again if the campaign has gained an `auto` neighbour of its instance.

    `before` holds the entries of the earlier plan.
    """
    added = {entry.instance for entry in state.entries.values() if is_shared(entry)}
    added -= {entry.instance for entry in before if is_shared(entry)}
    for entry in state.entries.values():
        if added and entry.derived_size and not added.isdisjoint(neighbours(entry.instance)):
            entry.derived_size = 0
