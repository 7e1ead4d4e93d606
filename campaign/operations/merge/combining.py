"""Decides where each campaign of a source goes, and which of its runs and codes the target lacks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from campaign.errors import InputError
from campaign.operations.merge.sources import SourceCampaign
from campaign.running.runs import jobs_by_run, shared_instances
from campaign.scheduling.plan import parameter_changes
from solvers.codes.instance import Instance
from storage.codes import NewCode
from storage.snapshots import NAMELESS, CampaignCopy
from storage.state import CampaignState, Job, StoredEntry
from storage.transfers import Transfer

_JobKey = tuple[Instance, str, int]
"""An instance, a variant and a repeat. Unlike its number, this is the same for a job in every copy."""


@dataclass(frozen=True)
class MergedCampaign:
    """What a merge has done with one campaign of one source, or with the source's codes outside any.

    Attributes
    ----------
    source
        The source's path, or its URL without the password.
    name
        The campaign's name in the source. It is None for the codes from `solve` and `import`.
    stored_as
        Its name in the target.
    is_new
        Whether the target had no copy of it.
    runs
        How many runs were copied, because the target lacked them or had them at an earlier stage.
    runs_ahead
        How many runs the target had at a later stage, and kept.
    codes
        How many codes were copied, because the target lacked them or had smaller ones in their place.
    """

    source: str
    name: str | None
    stored_as: str | None
    is_new: bool
    runs: int
    runs_ahead: int
    codes: int


class Combination:
    """The target's campaigns as they will be, while those of the sources are added one by one.

    Nothing is written here. `transfers` collects what storage has to write, and `results` what `merge`
    returns.
    """

    def __init__(self, stored: Iterable[CampaignCopy]) -> None:
        """Starts from `stored`, the target's campaigns that share a name or uid with a source's.

        `add` changes these objects in place.
        """
        self._copies = {NAMELESS: CampaignCopy(CampaignState(NAMELESS, 0), None, [])}
        self._copies |= {copy.state.name: copy for copy in stored}
        self._places = dict.fromkeys(self._copies, "the target")
        self.transfers: list[Transfer] = []
        self.results: list[MergedCampaign] = []

    def add(self, new: SourceCampaign, name: str) -> None:
        """Adds a source's campaign to its copy in the target, or else under this `name`.

        Raises InputError if a different campaign has that name.
        """
        theirs = new.copy.state
        into = self._copy_of(new, name)
        if is_new := into is None:
            into = self._copies[name] = CampaignCopy(CampaignState(name, theirs.seed), new.copy.uid, [])
            self._places[name] = new.source
        assert into is not None
        ours = into.state
        taken, ahead = _compare_runs(ours, theirs)
        plan = _plan(ours, theirs, taken, ahead) if taken else None
        jobs = _take_jobs(ours, [job for run in taken for job in run])
        codes = _take_codes(ours, new.codes)
        if plan is not None:
            ours.entries = {entry.instance: entry for entry in plan}
        into.history += new.copy.history
        self.transfers.append(Transfer(into, is_new, plan, jobs, new.job_data, codes, new.copy.history))
        if theirs.name != NAMELESS or new.codes:
            names = theirs.name or None, ours.name or None
            self.results.append(
                MergedCampaign(new.source, *names, is_new, len(taken), len(ahead), len(codes))
            )

    def _copy_of(self, new: SourceCampaign, name: str) -> CampaignCopy | None:
        """Returns the target's copy of the campaign, which may have been given another name, or None.

        Raises InputError if there is no copy, and a different campaign already has the `name`.
        """
        named = self._copies.get(name)
        if named and (name == NAMELESS or _are_copies(named, new.copy)):
            return named
        for other in self._copies.values():
            if other.uid and _are_copies(other, new.copy):
                return other
        if named is None:
            return None
        old = new.copy.state.name
        raise InputError(
            f"{new.source} and {self._places[name]} hold different campaigns for the name {name!r}; "
            f"merge {new.source} by itself with `--rename {old}=NEW_NAME`"
        )


def _are_copies(first: CampaignCopy, second: CampaignCopy) -> bool:
    """Returns whether the two stem from one launch, and still give their jobs the same meaning."""
    if (first.uid, first.state.seed) != (second.uid, second.state.seed):
        return False
    if first.uid is None and first.history and second.history:
        # Formats 1 and 2 had no uid. Only copies have found the same size in the same microsecond.
        finds = {(each.instance, each.size, each.time) for each in first.history}
        if not any((each.instance, each.size, each.time) in finds for each in second.history):
            return False
    known = _by_key(first.state.jobs)
    return not any(
        (job.cpu_seconds or known[key].cpu_seconds) and parameter_changes(job, known[key].parameters)
        for key, job in _by_key(second.state.jobs).items()
        if key in known
    )


def _compare_runs(ours: CampaignState, theirs: CampaignState) -> tuple[list[list[Job]], list[list[Job]]]:
    """Returns the jobs of each of their runs that is further than ours, and of each of ours that is further.

    A run that the other side lacks counts as further.
    """
    shared = shared_instances(ours) | shared_instances(theirs)
    our_runs, their_runs = (
        {_key(run[0]): run for run in jobs_by_run(state.jobs, shared)} for state in (ours, theirs)
    )
    known = _by_key(ours.jobs)
    taken = []
    for key, run in their_runs.items():
        if key not in our_runs or _progress(run) > _progress(our_runs[key]):
            taken.append(run)
        elif missing := [job for job in run if _key(job) not in known]:
            # Their plan may be taken, and it can ask for more repeats of an `auto` instance than ours.
            taken.append(missing)
    ahead = [
        run
        for key, run in our_runs.items()
        if key not in their_runs or _progress(run) > _progress(their_runs[key])
    ]
    return taken, ahead


def _plan(
    ours: CampaignState, theirs: CampaignState, taken: list[list[Job]], ahead: list[list[Job]]
) -> list[StoredEntry]:
    """Returns the entries of the merged campaign's plan. `taken` and `ahead` are from `_compare_runs`.

    If none of our runs is ahead, the plan is theirs. Otherwise it is ours, with their entry for each instance
    on which only they are further.
    """
    if not ahead:
        return list(theirs.entries.values())
    instances = {run[0].instance for run in taken} - {run[0].instance for run in ahead}
    newer = {instance: entry for instance, entry in theirs.entries.items() if instance in instances}
    return list((ours.entries | newer).values())


def _take_jobs(ours: CampaignState, jobs: Sequence[Job]) -> dict[int, Job]:
    """Puts a source's `jobs` into `ours`, and returns the renumbered jobs by their numbers in the source.

    A job that we have too replaces ours and takes its number. Any other is added at the end.
    """
    known, taken = _by_key(ours.jobs), {}
    for job in sorted(jobs, key=lambda job: job.number):
        if old := known.get(_key(job)):
            taken[job.number] = ours.jobs[old.number] = replace(job, number=old.number)
        else:
            taken[job.number] = replace(job, number=len(ours.jobs))
            ours.jobs.append(taken[job.number])
    return taken


def _take_codes(ours: CampaignState, codes: Iterable[NewCode]) -> list[NewCode]:
    """Returns the codes that are larger than ours in their slots, and notes their sizes in our state."""
    larger = [new for new in codes if new.code.size > ours.sizes[new.code.instance].get(new.slot, 0)]
    for new in larger:
        ours.sizes[new.code.instance][new.slot] = new.code.size
    return larger


def _progress(run: list[Job]) -> tuple[int, float]:
    """Returns the steps and the CPU seconds of a run's jobs, as a key that tells which copy is further.

    Steps come before seconds, since they decide a run's code on a machine of any speed.
    """
    return sum(job.steps for job in run), sum(job.cpu_seconds for job in run)


def _key(job: Job) -> _JobKey:
    return job.instance, job.variant, job.repeat


def _by_key(jobs: Iterable[Job]) -> dict[_JobKey, Job]:
    return {_key(job): job for job in jobs}
