"""Starts a campaign from the codes shipped with the package."""

from collections.abc import Callable

from campaign.reducer.sources import open_source
from campaign.scheduling.plan import is_shared
from storage.campaign_store import CampaignStore, Changes
from storage.codes import CATALOGUE, NewCode, StoredCode
from storage.state import CampaignState


def better_in_catalogue(state: CampaignState) -> list[StoredCode]:
    """The shipped codes that beat what the campaign's jobs would otherwise be offered."""
    with open_source(None, catalogue=True) as catalogue:
        shipped = catalogue.best_codes()
    better = []
    for instance, entry in state.entries.items():
        sizes = state.sizes[instance]
        known = max(sizes.values(), default=0) if is_shared(entry) else sizes.get(CATALOGUE, 0)
        if instance in shipped and shipped[instance].size > known:
            better.append(shipped[instance])
    return better


def copy_starts(starts: list[StoredCode], store: CampaignStore, pause: Callable[[float], None]) -> None:
    """Stores the codes in the campaign, each with the provenance that it was shipped with."""
    with open_source(None, catalogue=True) as catalogue:
        for stored in starts:
            pause(0)
            code = catalogue.load_code(stored)
            new = NewCode(stored.instance, CATALOGUE, code.size, code.to_bytes(), stored.provenance)
            store.commit(Changes(codes={(stored.instance, CATALOGUE): new}), running=0)
