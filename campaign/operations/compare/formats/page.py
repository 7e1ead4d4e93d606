"""One HTML page, which needs no script and no other file."""

from collections.abc import Iterator

from campaign.operations.compare.curves import mean_curves
from campaign.operations.compare.formats import plots
from campaign.operations.compare.formats.filling import fill
from campaign.operations.compare.results import Comparison
from campaign.operations.compare.rows import RunRows
from campaign.operations.compare.sentences import counted, listed
from solvers.codes.instance import Instance

# The style sheet has this many colours, and more curves than that cannot be told apart.
_MOST_CURVES = 8
# More plots of single instances would make the page slow to open.
_MOST_INSTANCE_PLOTS = 120
# Longer names do not fit in a cell of the map, which then shows the variants' numbers.
_LONGEST_NAME_IN_A_CELL = 6
# The width and height of a plot's box, in units of about a pixel.
_LARGE_BOX = (380, 210)
_SMALL_BOX = (240, 120)


def summary(comparison: Comparison) -> Iterator[str]:
    """Yields the page of a comparison, with its tables, plots and maps, piece by piece.

    Only the variants with the best standings, up to `_MOST_CURVES`, are drawn in the plots.
    """
    by_instance = comparison.by_instance()
    order = [standing.variant for standing in comparison.standings] or list(comparison.variants)
    drawn = [variant for variant in comparison.variants if variant in order[:_MOST_CURVES]]
    sizes, shares = ({each: own[each] for each in drawn if own} for own in mean_curves(comparison))
    numbered = max(map(len, comparison.variants)) > _LONGEST_NAME_IN_A_CELL

    def plot_of(instance: Instance) -> plots.Plot:
        keys = [(instance, variant) for variant in drawn if (instance, variant) in comparison.curves]
        curves = {key[1]: comparison.curves[key].median_size for key in keys}
        return plots.size_plot(curves, *_SMALL_BOX, next(iter(by_instance[instance].values())).target)

    traced = [each for each in by_instance if any((each, variant) in comparison.curves for variant in drawn)]
    return fill(
        "summary.html.jinja",
        comparison=comparison,
        by_instance=by_instance,
        ranked=set(comparison.ranked),
        styles={variant: f"v{place}" for place, variant in enumerate(drawn)},
        labels={each: str(at) if numbered else each for at, each in enumerate(comparison.variants, 1)},
        numbered=numbered,
        size_plot=plots.size_plot(sizes, *_LARGE_BOX) if sizes else None,
        share_plot=plots.share_plot(shares, *_LARGE_BOX) if shares else None,
        instance_plots={instance: plot_of(instance) for instance in traced[:_MOST_INSTANCE_PLOTS]},
        unplotted=len(traced[_MOST_INSTANCE_PLOTS:]),
        anchors={instance: f"instance-{at}" for at, instance in enumerate(traced[:_MOST_INSTANCE_PLOTS], 1)},
        maps=plots.maps(list(by_instance)),
        winners=plots.winners,
        counted=counted,
        listed=listed,
    )


def rows(source: RunRows) -> Iterator[str]:
    """Yields a page that lists the runs or their improvements, piece by piece."""
    return fill("rows.html.jinja", source=source)
