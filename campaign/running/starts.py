"""Starts a campaign from codes that were found elsewhere: the shipped ones, or those in its database."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol

from campaign.catalogue.folder import Catalogue
from campaign.scheduling.plan import is_shared
from solvers.codes.code import Code
from solvers.codes.errors import FormatError, InvalidCodeError
from solvers.verifier.verified import VerifiedCode
from storage import codes
from storage.campaign_store import CampaignStore, Changes
from storage.codes import CATALOGUE, DATABASE, START_SLOTS, NewCode, StoredCode
from storage.database import Database
from storage.state import CampaignState


class StartSource(Protocol):
    """A place that holds codes from which a campaign can start.

    `slot` is the slot in which the campaign stores its copies of them. It also names the place in the
    provenance of the codes that are found from those.
    """

    slot: str

    def offers(self) -> list[StoredCode]:
        """Lists its codes, without their words."""

    def load(self, stored: StoredCode) -> tuple[StoredCode, Code]:
        """Returns the listing and the words of a code that `offers` has listed.

        If the code has been improved since, both are those of the improved code.
        """

    def refusal(self, stored: StoredCode, cause: Exception) -> str:
        """Returns the message for a code that has failed its check."""


class CatalogueStarts:
    """The codes that are shipped with the package."""

    slot = CATALOGUE

    def __init__(self) -> None:
        self._catalogue = Catalogue()

    def offers(self) -> list[StoredCode]:
        return self._catalogue.all_codes()

    def load(self, stored: StoredCode) -> tuple[StoredCode, Code]:
        return stored, self._catalogue.load_code(stored)

    def refusal(self, stored: StoredCode, cause: Exception) -> str:
        return (
            f"the catalogue file {self._catalogue.path(stored.instance)} is not a code for "
            f"{stored.instance}: {cause}; it was not stored. Replace or remove it, or launch without "
            "--from-catalogue"
        )


class DatabaseStarts:
    """The codes that `solve`, `import` and other campaigns have stored.

    The campaign's own codes are left out. Its `auto` instances have them anyway, and its named solvers must
    not get each other's codes just because the launch was repeated.
    """

    slot = DATABASE

    def __init__(self, db: Database, campaign: str) -> None:
        self._db = db
        self._campaign = campaign

    def offers(self) -> list[StoredCode]:
        return [stored for stored in codes.all_codes(self._db) if stored.campaign != self._campaign]

    def load(self, stored: StoredCode) -> tuple[StoredCode, Code]:
        # A running campaign may improve the code at any time, and its provenance changes with it.
        while True:
            try:
                code = codes.load_code(self._db, stored)
            except FormatError as error:
                raise FormatError(self.refusal(stored, error)) from None
            if code.size == stored.size:
                return stored, code
            stored = {each.id: each for each in self.offers()}[stored.id]

    def refusal(self, stored: StoredCode, cause: Exception) -> str:
        return (
            f"the best code for {stored.instance} in the database {self._db} fails its check: {cause}; it "
            "was not copied. Delete it with `campaign audit --remove`, or launch without --from-database"
        )


class Start(NamedTuple):
    """A code to start from, which is not yet verified, and the place that holds it."""

    source: StartSource
    stored: StoredCode


def better_starts(state: CampaignState, sources: Iterable[StartSource]) -> list[Start]:
    """Returns each instance's largest code in the sources, if it beats what its jobs are offered now.

    Of equal codes, the one in the earlier source is taken.
    """
    to_beat = {
        instance: max(
            (size for slot, size in state.sizes[instance].items() if is_shared(entry) or slot in START_SLOTS),
            default=0,
        )
        for instance, entry in state.entries.items()
    }
    best = {}
    for source in sources:
        for stored in source.offers():
            if stored.instance in to_beat and stored.size > to_beat[stored.instance]:
                to_beat[stored.instance], best[stored.instance] = stored.size, Start(source, stored)
    return list(best.values())


def copy_starts(
    starts: Iterable[Start], state: CampaignState, store: CampaignStore, pause: Callable[[float], None]
) -> None:
    """Copies into a campaign the stored codes from which it is to start, after verifying each.

    Each of `starts` names a code in the catalogue or the database. The copy keeps the code's provenance. It
    is written through `store`, and its size is noted in `state`.

    `pause` is called often, with the seconds that it may wait, and may raise to give up. Raises
    InvalidCodeError at the first false code.
    """
    for source, listed in starts:
        pause(0)
        stored, code = source.load(listed)
        try:
            verified = _verified(stored, code, pause)
        except InvalidCodeError as error:
            raise InvalidCodeError(source.refusal(stored, error)) from None
        new = NewCode(verified, source.slot, stored.provenance)
        store.commit(Changes(codes={(stored.instance, source.slot): new}), running=0)
        state.sizes[stored.instance][source.slot] = verified.size


def _verified(stored: StoredCode, code: Code, pause: Callable[[float], None]) -> VerifiedCode:
    """Verifies the code. Raises InvalidCodeError if it is false, or has another size than `stored` says."""
    from solvers.verifier.check import verify  # A driver that copies nothing needs no numba.

    verified = verify(stored.instance, code, progress=lambda _: pause(0))
    if verified.size != stored.size:
        raise InvalidCodeError(f"it has {verified.size} words, not the {stored.size} that it claims")
    return verified
