"""Makes the site: the tables, a page for each cell, and the certificates and proofs that the pages offer."""

import json
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from campaign.catalogue.folder import Catalogue
from campaign.operations.export import CERTIFICATE, Export
from campaign.operations.show.commands import certificate_name, file_stem, proof_name
from campaign.operations.show.construction import describe
from campaign.operations.show.explanation import explain
from campaign.operations.site.downloads import Download, offer
from campaign.operations.site.folder import Draft, drafting
from campaign.operations.site.sections import (
    ROOM_STEPS,
    Section,
    room,
    rounded,
    sections_of,
    standing_of,
    was_cut,
)
from campaign.published import figures
from campaign.published.links import link_for
from campaign.published.presets import MAX_EDIT_WORDS
from campaign.reducer import wording
from campaign.reducer.formats.markup import render_template
from campaign.reducer.formats.rows import as_csv
from campaign.reducer.sources import Source, load_current
from campaign.reducer.tables import Cell, cells_of, subject_of
from solvers.codes.instance import Instance
from solvers.upper_bounds.bounds import proof_of
from storage.codes import StoredCode, package_version

Progress = Callable[[str, float], None]

_CHECKERS = ("check_certificate.py", "check_proof.py")
_SCRIPTS = Path(__file__).parents[2] / "data" / "checkers"
"""The stand-alone checkers. In a clone these are links to the files in `scripts/`, and in a wheel copies."""
_MOST_WORDS_SHOWN = 256
"""A page spells out a code of up to this many words."""


@dataclass(frozen=True)
class Site:
    """A site that was written: its first page, its number of `cells` with a page, and its `size` in bytes."""

    index: Path
    cells: int
    size: int


class _Certified(NamedTuple):
    """What a page needs of a code. `lists` holds the short lists of words in its certificate, by name."""

    construction: str
    certificate: Download
    lists: dict[str, list[str]]


def write_site(folder: Path, source: Source, campaign: str | None, progress: Progress) -> Site:
    """Writes the site of the best codes in `source`, or of one campaign's. There must be at least one."""
    best = source.best_codes(campaign)
    with drafting(folder) as draft:
        # The codes come first, since a running launch may still improve them. The pages then agree with them.
        certified = {}
        for done, instance in enumerate(best):
            progress("Writing certificates", done / len(best))
            best[instance], certified[instance] = _certify(draft, source, best[instance], campaign)
        sections = sections_of(best)
        homes = {cell.instance: section for section in sections for cell in section.cells.values()}
        cells = cells_of({*homes, *best}, best)
        write = partial(
            _write_page, draft, _shared_values(draft, subject_of(source, campaign), sections, best)
        )
        # `export` gives the best code of a whole database, which need not be the campaign's.
        options = ["--catalogue"] if isinstance(source, Catalogue) else None if campaign else []
        for done, (instance, cell) in enumerate(cells.items()):
            progress("Writing pages", done / len(cells))
            code = certified.get(instance)
            write(
                "cell",
                _page_of(instance),
                found=explain(cell, code.construction if code else None, options),
                code=code,
                cut=was_cut(cell),
                proof=offer(draft, f"proofs/{proof_name(instance)}", [proof_of(instance).text()]),
                section=homes.get(instance),
            )
        _write_front_pages(draft, write, cells, [cell for each, cell in cells.items() if each not in homes])
    return Site(folder / "index.html", len(cells), draft.size)


def _certify(
    draft: Draft, source: Source, stored: StoredCode, campaign: str | None
) -> tuple[StoredCode, _Certified]:
    """Adds the certificate of a best code to the site. Returns the code's record, and what its page needs."""
    stored, code = load_current(source, stored, campaign)
    export = Export(code, stored)
    certificate = offer(draft, f"certificates/{certificate_name(stored.instance)}", export.text(CERTIFICATE))
    lists = {}
    if certificate.data is not None:
        fields = json.loads(certificate.data)
        lists = {name: fields[name] for name in ("offsets", "basis") if name in fields}
    if code.size <= _MOST_WORDS_SHOWN:
        lists["words"] = sorted(export.words)
    return stored, _Certified(describe(code, stored.instance.d), certificate, lists)


def _write_front_pages(
    draft: Draft, write: Callable[..., None], cells: dict[Instance, Cell], others: list[Cell]
) -> None:
    """Adds the tables, the page on terms and sources, and the lists of all bounds and all downloads.

    `write` is `_write_page` with its first two arguments given. `others` are the cells that are in no table.
    """
    sums = "".join(
        f"{digest}  {name}\n"
        for name, digest in sorted(draft.hashes.items())
        if name.startswith(("certificates/", "proofs/", "scripts/"))
    )
    filled = [cell for cell in cells.values() if cell.bound]
    write(
        "about",
        "about.html",
        sums=offer(draft, "SHA256SUMS.txt", [sums]),
        csv=offer(draft, "bounds.csv", [as_csv([cell.bound for cell in filled if cell.bound])]),
        sources=sorted({each.published.source for cell in cells.values() for each in cell.comparisons}),
    )
    draft.add("site.css", render_template("site/site.css").encode())
    write("index", "index.html", filled=filled, standings=Counter(map(standing_of, filled)), others=others)


def _shared_values(
    draft: Draft, subject: str, sections: list[Section], best: dict[Instance, StoredCode]
) -> dict[str, Any]:
    """Returns what every template may use. It also adds the stand-alone checkers to the site."""
    return {
        "subject": subject,
        "sections": sections,
        "updated": max(stored.provenance.time for stored in best.values()),
        "version": package_version(),
        "checkers": {
            name: offer(draft, f"scripts/{name}", [(_SCRIPTS / name).read_text("utf-8")])
            for name in _CHECKERS
        },
        "figures": figures,
        "wording": wording,
        "link_for": link_for,
        "page_of": _page_of,
        "rounded": rounded,
        "room": room,
        "standing_of": standing_of,
        "room_steps": ROOM_STEPS,
        "was_cut": was_cut,
        "max_edit_words": MAX_EDIT_WORDS,
    }


def _write_page(draft: Draft, shared: dict[str, Any], template: str, path: str, **values: Any) -> None:
    """Adds the page `path` to the site, from the named `template` filled with `shared` and `values`."""
    text = render_template(f"site/{template}.html.jinja", root="../" * path.count("/"), **shared, **values)
    draft.add(path, text.encode())


def _page_of(instance: Instance) -> str:
    """Returns the path of the instance's page within the site."""
    return f"cells/{file_stem(instance)}.html"
