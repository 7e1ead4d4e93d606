"""Works out what a launch is to do, from its file, its options and the database. It writes nothing."""

from dataclasses import replace
from typing import NamedTuple

from campaign.errors import InputError
from campaign.running import plan_notes
from campaign.running.settings import LaunchSettings
from campaign.running.starts import CatalogueStarts, DatabaseStarts, Start, StartSource, better_starts
from campaign.scheduling.plan import reset_failures, revise, spec_of
from campaign.spec.campaign_file import CampaignSpec
from solvers.interface import registry
from storage.codes import campaign_names, unknown_campaign
from storage.database import Database
from storage.state import CampaignState, load_state


class Preparation(NamedTuple):
    """All that a launch decides before it searches."""

    state: CampaignState
    """The campaign, with the plan that is to be stored and run."""
    starts: list[Start]
    """The codes to copy into the campaign. `state` does not count them yet."""
    notes: list[str]
    """What the user should be told."""


def prepare(
    db: Database | None, name: str, spec: CampaignSpec | None, settings: LaunchSettings
) -> Preparation:
    """Plans the campaign that `spec` describes, or the stored campaign `name` if `spec` is None.

    `db` is None if there is no database yet. Raises InputError or RequestError if the plan cannot be run, and
    StorageError if there is neither a `spec` nor such a campaign.
    """
    stored = load_state(db, name) if db else None
    if spec is None:
        if stored is None:
            raise unknown_campaign(name, campaign_names(db) if db else [])
        spec = spec_of(stored)
    # `revise` gives the stored state new entries and more jobs, so this keeps the earlier ones.
    before = replace(stored, jobs=list(stored.jobs)) if stored else None
    if stored and settings.seed is not None:
        _check_seed(stored, settings.seed)
    state = revise(stored, spec, settings.time)
    for entry in state.entries.values():
        for solver in sorted(entry.solver_names & registry.SOLVERS.keys()):
            registry.check_served(solver, keeps_words=False, instance=entry.instance)
    if settings.retry_failed:
        reset_failures(state)

    sources: list[StartSource] = [CatalogueStarts()] if settings.from_catalogue else []
    sources += [DatabaseStarts(db, name)] if db and settings.from_database else []
    starts = better_starts(state, sources)

    notes = list(spec.notes)
    if before:
        notes += plan_notes.dropped_search(before, state)
    if db:
        notes += plan_notes.repeated_seeds(db, state)
        notes += plan_notes.unused_codes(db, state, {each.instance: each.size for _, each in starts})
    return Preparation(state, starts, notes)


def _check_seed(stored: CampaignState, seed: int) -> None:
    """Raises InputError if the campaign has already searched under another seed than that of `--seed`."""
    if seed != stored.seed and any(job.cpu_seconds for job in stored.jobs):
        raise InputError(
            f"the campaign {stored.name!r} was run with seed {stored.seed}, and --seed is {seed}; "
            "add --name to run the new seed as a campaign of its own"
        )
