"""What every format says about an instance, its code, and the sizes that it is compared with."""

from dataclasses import dataclass

from campaign.published.figures import (
    ANY_GC_CAVEAT,
    ANY_GC_CITATION,
    CAVEAT,
    CITATION,
    EDIT_CAVEAT,
    EDIT_CITATION,
)
from campaign.published.presets import MAX_EDIT_WORDS
from campaign.reducer.comparison import Comparison
from campaign.text.durations import format_duration
from campaign.text.terminal import printable
from solvers.codes.instance import HAMMING, Instance
from storage.codes import StoredCode

_DISTANCES = {
    HAMMING: "Hamming",
    "levenshtein": "Levenshtein",
    "seqlev": "Sequence-Levenshtein",
    "free": "FREE",
}
CUT_SHORT = (
    f"The catalogue cuts an edit code short at {MAX_EDIT_WORDS:,} words, so cells with a larger published "
    "size are left out of the counts and the mean."
)


@dataclass(frozen=True)
class Wording:
    """The phrases with which every format describes one kind of table.

    - `constraints` completes "DNA codes with".
    - `titles` are those of the table without RC and of the one with it.
    - `reference` names the values that we compare with, such as "the paper's best".
    - `row_label` stands before each line of those values.
    - `sources` cites them, with their caveats.
    """

    constraints: str
    titles: tuple[str, str]
    reference: str
    row_label: str
    sources: str


def wording_for(metric: str, any_gc: bool = False) -> Wording:
    """The wording of a metric's tables. Those of the edit metrics are always for any GC count."""
    if metric == HAMMING and any_gc:
        return Wording(
            "Hamming distance and any GC count",
            ("Any GC count", "Any GC count and reverse complement"),
            "the published size",
            "publ.",
            f"The published sizes: {ANY_GC_CITATION}. {ANY_GC_CAVEAT}",
        )
    if metric == HAMMING:
        return Wording(
            "GC count floor(n/2)",
            ("Table 1. GC content", "Table 2. GC content and reverse complement"),
            "the paper's best",
            "paper",
            f"The paper: {CITATION}. {CAVEAT}",
        )
    distance = f"{_DISTANCES[metric]} distance"
    sources = f"The published sizes: {EDIT_CITATION}. {EDIT_CAVEAT} {CUT_SHORT}"
    return Wording(
        f"{distance} and any GC count",
        (distance, f"{distance} and reverse complement"),
        "the published size",
        "publ.",
        sources if metric == "levenshtein" else "We know of no published table for this metric.",
    )


def credit(comparison: Comparison) -> str:
    """Names the source of a published size, with what a reader should know of it in brackets."""
    remark = remark_on(comparison)
    return comparison.published.source + (f" ({remark})" if remark else "")


def remark_on(comparison: Comparison) -> str:
    """What a reader should know of a published size. It is empty if there is nothing to say."""
    remarks = [comparison.published.note]
    if comparison.published.best_gc_count:
        remarks.append("it is for the best GC count")
        if comparison.ours != comparison.instance:
            remarks.append(f"our best is {comparison.size:,}, at GC count {comparison.ours.gc_label}")
    return "; ".join(filter(None, remarks))


def constraints_of(instance: Instance) -> str:
    """Spells out what the instance asks of a code, as a phrase that begins with "words of"."""
    counts = f"GC count {instance.gc_label.replace('-', ' to ')}"
    limits = ["any GC count" if instance.allows_any_gc else counts]
    if instance.max_run is not None:
        limits.append(f"no run longer than {instance.max_run}")
    if instance.max_stem is not None:
        limits.append(f"no stem longer than {instance.max_stem}")
    if instance.avoid:
        limits.append(f"no {' or '.join(instance.avoid)}")
    others = "each other and from all reverse complements" if instance.rc else "each other"
    return (
        f"words of length {instance.n} with {' and '.join(limits)}, at {_DISTANCES[instance.metric]} "
        f"distance {instance.d} or more from {others}"
    )


def provenance_facts(stored: StoredCode) -> list[tuple[str, str]]:
    """Says how a code came to be, as labels with their texts. What was not recorded is left out."""
    how = stored.provenance
    facts = {
        "Solver": how.solver if how.origin in (None, how.solver) else f"{how.origin}, within {how.solver}",
        "Campaign": stored.campaign,
        "File": how.source,
        "Started from": how.parent,
        "Derived by": how.step,
        "Seed": how.seed,
        "Steps": how.steps,
        "Parameters": ", ".join(f"{name} = {value}" for name, value in how.parameters.items()),
        "Search time": format_duration(how.cpu_seconds),
        "Found": f"{how.time:%Y-%m-%d %H:%M} UTC, by version {how.version}",
    }
    return [(label, printable(str(value))) for label, value in facts.items() if value not in (None, "")]
