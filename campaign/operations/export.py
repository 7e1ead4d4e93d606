"""`export`: the best stored code of an instance, verified again on its way out."""

from dataclasses import asdict, dataclass
from typing import Any

from campaign.reducer.sources import open_source
from solvers.code import Code
from solvers.errors import InvalidCodeError
from solvers.instance import Instance
from solvers.verifier.check import verify
from storage.codes import StoredCode


@dataclass(frozen=True)
class Export:
    code: Code
    stored: StoredCode

    def facts(self) -> dict[str, Any]:
        """The instance and provenance, as the JSON format holds them."""
        provenance = self.stored.provenance
        origin = vars(provenance) | {
            "parameters": dict(provenance.parameters),
            "time": provenance.time.isoformat(timespec="seconds"),
            "campaign": self.stored.campaign,
        }
        return asdict(self.stored.instance) | {"provenance": origin}


class NothingStoredError(LookupError):
    """The source holds no code for the instance."""


def best_code(instance: Instance, db: str | None, catalogue: bool) -> Export:
    with open_source(db, catalogue) as source:
        stored = source.best_codes().get(instance)
        if stored is None:
            raise NothingStoredError(f"{source.name} holds no code for {instance}")
        code = source.load_code(stored)
        try:
            verify(instance, code)
        except InvalidCodeError as error:
            raise InvalidCodeError(
                f"the code for {instance} in {source.name} is damaged: {error}; run `campaign audit`"
            ) from None
    return Export(code, stored)
