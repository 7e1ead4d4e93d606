"""How a campaign's codes stand against the paper, later published sizes and the catalogue."""

from collections import Counter
from collections.abc import Mapping
from statistics import geometric_mean

from campaign.catalogue.folder import Catalogue
from campaign.errors import InputError
from campaign.published.figures import paper_best, published_best
from campaign.published.presets import is_cut_short
from campaign.reducer.comparison import standing
from solvers.codes.errors import FormatError
from solvers.codes.instance import Instance
from storage.codes import START_SLOTS
from storage.state import CampaignState


def best_sizes(state: CampaignState) -> dict[Instance, int]:
    """Returns the size of the campaign's best code for each instance of its plan that has one."""
    return {each: max(state.sizes[each].values()) for each in state.entries if state.sizes[each]}


def achievements(state: CampaignState) -> list[str]:
    """Returns a line for each set of known sizes that the campaign's codes can be compared with."""
    sizes = best_sizes(state)
    if not sizes:
        return ["the campaign has no code yet"]
    paper = {each: size for each in sizes if (size := paper_best(each))}
    published = {each: size for each in sizes if (size := published_best(each))}
    lines = _against("the paper", sizes, paper)
    if published != paper:
        lines += _against("the best published sizes that we know", sizes, published)
    try:
        shipped = Catalogue().best_codes()
    except (InputError, FormatError) as error:
        lines.append(f"no comparison with the catalogue: {error}")
    else:
        # Where the catalogue keeps only part of a code, to pass it shows nothing.
        whole = {each: shipped[each].size for each in sizes if each in shipped and not is_cut_short(each)}
        lines += _against("the catalogue", sizes, whole)
    if not lines:
        return ["neither the paper nor the catalogue has a size to compare with"]
    if copied := sum(_is_still_its_start(state.sizes[each]) for each in sizes):
        lines.append(
            f"{copied:,} of the {len(sizes):,} best code(s) are those that the campaign started from"
        )
    return lines


def _against(label: str, sizes: Mapping[Instance, int], known: Mapping[Instance, int]) -> list[str]:
    """Returns a line that counts the `sizes` above, equal to and below the `known` ones, in a list.

    `label` names the source of the known sizes. The list is empty if there are none.
    """
    if not known:
        return []
    counts = Counter(standing(sizes[each], size) for each, size in known.items())
    ratio = geometric_mean(sizes[each] / size for each, size in known.items())
    return [
        f"against {label}: {counts['above']:,} above, {counts['equal']:,} equal, {counts['below']:,} below; "
        f"geometric mean ratio {ratio:.3f} on these {len(known):,}"
    ]


def _is_still_its_start(sizes: Mapping[str, int]) -> bool:
    """Returns whether none of an instance's codes, whose sizes are given by slot, beats a copied one."""
    return max(sizes.get(slot, 0) for slot in START_SLOTS) == max(sizes.values())
