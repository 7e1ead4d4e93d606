"""A campaign file, checked and expanded into its instances."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from campaign.errors import InputError
from campaign.reducer.published import paper_cells
from campaign.spec.campaign_schema import MAX_JOBS, MAX_NAME_LENGTH, Campaign, Item, SearchSettings, explain
from campaign.spec.yaml_document import YamlDocument
from campaign.text.ranges import parse_gc, parse_range
from campaign.text.terminal import printable
from solvers.errors import RequestError
from solvers.instance import MAX_LENGTH, Instance
from solvers.registry import parse_parameters

_Place = tuple[str | int, ...]
# Later items replace earlier ones, so the limit on jobs alone would not bound the work of reading a file.
_MAX_MENTIONS = 3 * MAX_JOBS


@dataclass(frozen=True)
class Entry:
    """The work asked for on one instance. Its solvers and repeats share `seconds`."""

    instance: Instance
    solvers: dict[str, dict[str, Any]]
    repeats: int
    seconds: float

    @property
    def jobs(self) -> int:
        return len(self.solvers) * self.repeats


@dataclass(frozen=True)
class CampaignSpec:
    """What a campaign file asks for. No two entries have the same instance."""

    name: str
    seed: int
    entries: tuple[Entry, ...]


def load(path: str | PathLike[str]) -> CampaignSpec:
    """Reads a campaign file. Where two items name one instance, the later replaces the earlier."""
    document = YamlDocument(path, text_keys={"name"})
    campaign = _validate(document)
    _check_solvers(document, (), campaign)
    entries: dict[Instance, Entry] = {}
    mentions = 0
    for index, item in enumerate(campaign.instances):
        place = ("instances", index)
        _check_solvers(document, place, item)
        own = item.model_fields_set & SearchSettings.model_fields.keys()
        settings = campaign.model_copy(update={key: getattr(item, key) for key in own})
        for instance in _instances(document, place, item):
            entries[instance] = Entry(
                instance, settings.solvers, settings.repeats, settings.time_per_instance
            )
            mentions += 1
        if len(entries) > MAX_JOBS or mentions > _MAX_MENTIONS:
            raise document.error(
                place, f"the items name more than {MAX_JOBS:,} instances; split the campaign"
            )
    if (jobs := sum(entry.jobs for entry in entries.values())) > MAX_JOBS:
        raise document.error(
            ("instances",),
            f"these make {jobs:,} jobs (instances x solvers x repeats) and the limit is {MAX_JOBS:,}; "
            "lower repeats or split the campaign",
        )
    name = campaign.name or printable(Path(path).stem)[:MAX_NAME_LENGTH]
    return CampaignSpec(name, campaign.seed, tuple(entries.values()))


def _validate(document: YamlDocument) -> Campaign:
    try:
        return Campaign.model_validate(document.values)
    except ValidationError as failure:
        # A misspelt key also shows as a missing one, and the misspelling is the better clue.
        first = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise document.error(first["loc"], explain(first)) from None


@contextmanager
def _errors_located_at(document: YamlDocument, *place: str | int) -> Iterator[None]:
    try:
        yield
    except (InputError, RequestError) as error:
        raise document.error(place, str(error)) from None


def _check_solvers(document: YamlDocument, place: _Place, settings: SearchSettings) -> None:
    if "solvers" in settings.model_fields_set:
        for name, parameters in settings.solvers.items():
            with _errors_located_at(document, *place, "solvers", name):
                parse_parameters(name, parameters)


def _instances(document: YamlDocument, place: _Place, item: Item) -> list[Instance]:
    """Every combination of the item's values; with a preset, those of its cells that the values select."""
    for key in ("n", "d"):
        if item.preset is None and getattr(item, key) is None:
            raise document.error(place, f"this item has no {key}; give n and d, or `preset: paper`")
    with _errors_located_at(document, *place, "n"):
        lengths = _numbers("n", item.n or [f"1..{MAX_LENGTH}"])
    with _errors_located_at(document, *place, "d"):
        pairs = [(n, d) for n in lengths for d in _numbers("d", item.d or ["1..n"], n) if d <= n]
        if not pairs:
            raise InputError(f"d is larger than n, so no code exists; choose d from 1 to {max(lengths)}")
    flags = sorted(set(item.rc or ([False, True] if item.preset else [False])))
    cells = [(n, d, rc) for rc in flags for n, d in pairs]
    if item.preset:
        cells = [cell for cell in cells if Instance.of(*cell) in paper_cells()]
        if not cells:
            raise document.error(place, "the paper fills none of these cells; remove `preset: paper`")
    with _errors_located_at(document, *place, "max_run"):
        Instance.of(1, 1, max_run=item.max_run)
    with _errors_located_at(document, *place, "gc"):
        return [
            Instance.of(n, d, rc, None if item.gc is None else parse_gc(item.gc, n), item.max_run)
            for n, d, rc in cells
        ]


def _numbers(key: str, texts: list[str], n: int | None = None) -> list[int]:
    numbers: set[int] = set()
    for text in dict.fromkeys(texts):
        span = parse_range(text, n)
        if span and not 1 <= span[0] <= span[-1] <= MAX_LENGTH:
            raise InputError(f"{key} = {text} is out of range; choose {key} from 1 to {MAX_LENGTH}")
        numbers.update(span)
    return sorted(numbers)
