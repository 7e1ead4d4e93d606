"""Which tables show a campaign's instances."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from solvers.codes.instance import HAMMING, Instance


class TableKind(NamedTuple):
    """What one call of `campaign tables` shows: a metric, with any GC count or with the paper's."""

    metric: str
    any_gc: bool

    @property
    def options(self) -> list[str]:
        """The arguments with which `campaign tables` prints this kind of table, such as `--gc any`."""
        if self.metric != HAMMING:
            return ["--metric", self.metric]
        return ["--gc", "any"] if self.any_gc else []


def table_kinds(instances: Iterable[Instance]) -> list[TableKind]:
    """Returns the tables that have a cell for one of the instances, those with the most such cells first."""
    return [kind for kind, _ in Counter(filter(None, map(_kind_of, instances))).most_common()]


def _kind_of(each: Instance) -> TableKind | None:
    """Returns the kind of table that has a cell for the instance, or None if no table has."""
    if each == Instance.of(each.n, each.d, each.rc, (0, each.n), metric=each.metric):
        return TableKind(each.metric, any_gc=True)
    return TableKind(HAMMING, any_gc=False) if each.is_standard else None
