"""Reads a campaign file, checks it, and expands it into the work asked for on each instance."""

from collections.abc import Collection
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from pydantic import ValidationError

from campaign.errors import InputError
from campaign.spec.campaign_schema import MAX_JOBS, MAX_NAME_LENGTH, Campaign, SearchSettings, explain
from campaign.spec.items import instances_of
from campaign.spec.variants import Variants, check_variants, variants_of
from campaign.spec.yaml_document import Place, YamlDocument
from campaign.text.terminal import printable
from solvers.codes.instance import Instance
from solvers.interface.registry import check_served
from storage.passwords import hide_passwords
from storage.state import solver_of

# Later items replace earlier ones, so the limit on jobs alone would not bound the work of reading a file.
_MAX_MENTIONS = 3 * MAX_JOBS


@dataclass(frozen=True)
class Entry:
    """The work asked for on one instance. The variants in `solvers` and their repeats share `seconds`."""

    instance: Instance
    solvers: Variants
    repeats: int
    seconds: float

    @property
    def jobs(self) -> int:
        """The number of jobs on the instance: one for each variant and repeat."""
        return len(self.solvers) * self.repeats


@dataclass(frozen=True)
class CampaignSpec:
    """What a campaign file asks for. No two entries have the same instance. `notes` are for the user."""

    name: str
    seed: int
    entries: tuple[Entry, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)


def load(path: str | PathLike[str]) -> CampaignSpec:
    """Reads a campaign file and returns what it asks for.

    Where two items name one instance, the later replaces the earlier. A campaign without a name is named
    after its file. Raises InputError if the file cannot be read or holds a mistake, whose line it gives.
    """
    document = YamlDocument(path, text_keys={"name"})
    campaign = _validate(document)
    if campaign.name and hide_passwords(campaign.name) != campaign.name:
        raise document.error(
            ("name",), "this looks like a database URL with a password; give that with --db, and a name here"
        )
    variants: dict[Place, Variants] = {(): variants_of(document, (), campaign.solvers)}
    entries: dict[Instance, Entry] = {}
    places: dict[Instance, Place] = {}
    mentions = expanded = 0
    for index, item in enumerate(campaign.instances):
        place = ("instances", index)
        own = item.model_fields_set & SearchSettings.model_fields.keys()
        settings = campaign.model_copy(update={key: getattr(item, key) for key in own})
        if "solvers" in own:
            variants[place] = variants_of(document, place, item.solvers)
            expanded += len(variants[place])
        if expanded > _MAX_MENTIONS:
            raise document.error(place, f"the items name more than {MAX_JOBS:,} variants; split the campaign")
        solvers = variants.get(place, variants[()])
        for instance in instances_of(document, place, item):
            entries[instance] = Entry(instance, solvers, settings.repeats, settings.time_per_instance)
            places[instance] = place
            mentions += 1
        if len(entries) > MAX_JOBS or mentions > _MAX_MENTIONS:
            raise document.error(
                place, f"the items name more than {MAX_JOBS:,} instances; split the campaign"
            )
    _check_job_count(document, entries.values())
    for where, own_variants in variants.items():
        check_variants(document, where, own_variants)
    for instance, entry in entries.items():
        _check_served(document, places[instance], entry)
    name = campaign.name or printable(Path(path).stem)[:MAX_NAME_LENGTH]
    return CampaignSpec(name, campaign.seed, tuple(entries.values()), tuple(document.notes))


def checked_name(name: str) -> str:
    """Returns a new name for a campaign, without the spaces around it.

    Raises InputError if a campaign file could not have this name.
    """
    try:
        checked = Campaign.model_validate({"name": name, "instances": [{}]}).name
    except ValidationError:
        checked = None
    if checked is None or hide_passwords(checked) != checked:
        wanted = Campaign.model_fields["name"].description
        raise InputError(f"a campaign cannot have this name; give {wanted}, and no database URL")
    return checked


def _validate(document: YamlDocument) -> Campaign:
    """Checks the file's values against the schema and returns them. Raises InputError for one mistake."""
    try:
        return Campaign.model_validate(document.values)
    except ValidationError as failure:
        # A misspelt key also shows as a missing one, and the misspelling is the better clue.
        first = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise document.error(first["loc"], explain(first)) from None


def _check_job_count(document: YamlDocument, entries: Collection[Entry]) -> None:
    """Raises InputError if the entries together make more than MAX_JOBS jobs."""
    if (jobs := sum(entry.jobs for entry in entries)) <= MAX_JOBS:
        return
    largest = max(entries, key=lambda entry: len(entry.solvers))
    has_sweep = any(variant != solver_of(variant) for variant in largest.solvers)
    factor, fix = ("variants", "sweep fewer values, lower") if has_sweep else ("solvers", "lower")
    raise document.error(
        ("instances",),
        f"these make {jobs:,} jobs (instances x {factor} x repeats) and the limit is {MAX_JOBS:,}; "
        f"{fix} repeats or split the campaign",
    )


def _check_served(document: YamlDocument, place: Place, entry: Entry) -> None:
    """Raises InputError if one of the entry's solvers cannot search its instance.

    `place` is that of the entry's item. The error gives the line of the solver if the item names it, and
    otherwise a line of the item.
    """
    for name in dict.fromkeys(map(solver_of, entry.solvers)):
        with document.errors_at(*place, "solvers", name):
            check_served(name, keeps_words=False, instance=entry.instance)
