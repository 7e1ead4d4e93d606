"""What a user should know about a plan before it runs. Each function returns its notes, often none."""

from copy import copy
from dataclasses import replace

from campaign.running.starts import DatabaseStarts
from campaign.scheduling.accounts import accounts_of
from campaign.scheduling.plan import job_seed
from campaign.scheduling.scheduler import Scheduler
from campaign.text.durations import format_duration
from solvers.codes.instance import Instance
from storage.codes import campaign_names
from storage.database import Database
from storage.state import CampaignState, Job, load_state

# Enough names to recognise what is meant, while the note stays short.
_NAMED = 3


def dropped_search(before: CampaignState, after: CampaignState) -> list[str]:
    """Tells of the unfinished search that the plan `before` had, and that the plan `after` leaves out."""
    kept = {job.number for job in _asked_jobs(after)}
    if all(job.number in kept for job in _asked_jobs(before)):
        return []
    # A scheduler changes the jobs that it is given, and these belong to the new plan too.
    budgets = Scheduler(replace(before, jobs=list(map(copy, before.jobs)))).budgets
    dropped = [
        account
        for account in budgets.accounts
        if budgets.left(account)
        and account.idle_job()
        and kept.isdisjoint(job.number for job in account.jobs)
    ]
    if not dropped:
        return []
    instances = list(dict.fromkeys(str(account.entry.instance) for account in dropped))
    return [
        f"this file drops {format_duration(sum(map(budgets.left, dropped)))} of unfinished search from the "
        f"stored campaign {before.name!r}, on {len(instances):,} instance(s): {_some(instances)}. "
        "Their codes and checkpoints are kept. To get that search back, launch the earlier file again, or "
        "add its items to this one. To keep two campaigns apart, give one of them another --name"
    ]


def repeated_seeds(db: Database, state: CampaignState) -> list[str]:
    """Tells of the searches that this campaign has yet to begin, and that another has run already.

    A search is the same if its instance, solver, parameters and seed are.
    """
    fresh = [job for job in _asked_jobs(state) if not job.cpu_seconds]
    if not fresh:
        return []
    parameters = {job_seed(state.seed, job): job.parameters for job in fresh}
    instances: set[Instance] = set()
    names = []
    for name in campaign_names(db):
        other = None if name == state.name else load_state(db, name)
        if other is None or other.seed != state.seed:
            continue
        if repeated := {
            job.instance
            for job in other.jobs
            if job.cpu_seconds and parameters.get(job_seed(other.seed, job)) == job.parameters
        }:
            instances |= repeated
            names.append(repr(name))
    if not names:
        return []
    return [
        f"on {len(instances):,} instance(s) this campaign repeats the seeds of {_some(names)}, so it may "
        f"only find the same codes again. For new searches, launch with a --seed other than {state.seed}"
    ]


def unused_codes(db: Database, state: CampaignState, starts: dict[Instance, int]) -> list[str]:
    """Tells of the instances for which the database has a larger code than the campaign will have.

    `starts` gives the sizes of the codes that the launch is about to copy in.
    """
    better = {
        stored.instance
        for stored in DatabaseStarts(db, state.name).offers()
        if stored.instance in state.entries
        and stored.size > max([starts.get(stored.instance, 0), *state.sizes[stored.instance].values()])
    }
    if not better:
        return []
    return [
        f"{len(better):,} of {len(state.entries):,} instance(s) have a code in the database that this "
        "campaign has not reached; add --from-database to start from those"
    ]


def _asked_jobs(state: CampaignState) -> list[Job]:
    """Returns the jobs that the campaign's plan asks for, without dropped ones and the rows of branches."""
    return [job for account in accounts_of(state) for job in account.jobs]


def _some(names: list[str]) -> str:
    """Joins the first few names with commas, and says how many more there are."""
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more
