"""Says what a launch would do, and changes nothing."""

import sys
from contextlib import ExitStack, suppress
from dataclasses import replace

from campaign.running.planning import prepare
from campaign.running.result import LaunchResult, result_of
from campaign.running.settings import LaunchSettings
from campaign.running.status import usable_workers
from campaign.scheduling.idle_cores import unusable_cores
from campaign.scheduling.scheduler import Scheduler
from campaign.spec.campaign_file import CampaignSpec
from campaign.text.terminal import printable
from storage.database import open_database
from storage.errors import NoDatabaseError


def dry_run(name: str, spec: CampaignSpec | None, settings: LaunchSettings) -> LaunchResult:
    """Returns the forecast for a launch, and prints the notes on its plan to standard error.

    If `spec` is None, the plan is that of the stored campaign `name`.
    """
    with ExitStack() as stack:
        db = None
        with suppress(NoDatabaseError):
            db = stack.enter_context(open_database(settings.db))
        state, starts, notes = prepare(db, name, spec, settings)
    for source, stored in starts:
        state.sizes[stored.instance][source.slot] = stored.size
    scheduler = Scheduler(state, wall_time=settings.wall_time)
    result = result_of(scheduler, settings)
    if idle := unusable_cores(scheduler.budgets, result.workers):
        notes.append(idle)
    if not settings.quiet:
        for note in notes:
            print(printable(f"note: {note}"), file=sys.stderr)
    if not (settings.wall_time and result.pending):
        return result
    seconds = settings.wall_time * usable_workers(scheduler, result.workers)
    return replace(result, cpu_seconds_left=seconds, wall_seconds_left=settings.wall_time)
