"""Finds the lists of words in a nested document, whether it was JSON or YAML."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, UNMISTAKABLE_LENGTH, Alphabet
from campaign.wordlists.formats.sections import UNNAMED, named_sections, refuse_section, several_sections
from campaign.wordlists.rows import InputTable, NoWordsError, Row
from campaign.wordlists.tokens import sequences_in

# A record holds at most this many words in a list: the four oligos of a 10x sample index.
_WORDS_IN_A_FIELD = 4
# This many records decide whether a list is a table. The rest are held to its layout.
_SAMPLE_RECORDS = 1000


class Members(list[tuple[str, Any]]):
    """An object's members in order. A dict would lose a word whose name is repeated."""


class Scalar(str):
    """Text that knows its line, as that of YAML does."""

    line: int


class _Section(NamedTuple):
    """Named `items` at a path. They are records, or else each is one word."""

    path: str
    items: list[tuple[str, Any]]
    records: bool


def paired_table(named: list[tuple[str, Any]], alphabet: Alphabet, unit: str = "item") -> InputTable:
    """A table of (name, word) pairs."""

    def rows() -> Iterator[Row]:
        for number, (name, word) in enumerate(named, 1):
            yield Row(getattr(word, "line", number), [name, alphabet.clean(_text(word))])

    return InputTable(rows, unit, paired=True)


def nested_table(document: Any, wanted: str | None, alphabet: Alphabet, unit: str) -> InputTable:
    """The document's only list of words, or the one that `wanted` names."""
    search = _Search(alphabet)
    sections = search.sections(document)
    if not sections:
        raise NoWordsError
    names = list(dict.fromkeys(section.path for section in sections))
    if wanted is not None and names != [UNNAMED]:
        names = named_sections(names, wanted)
    else:
        refuse_section(wanted)
        lists = [name for name in names if not headings.is_constant_part(name.rpartition(".")[2])] or names
        lists = ["words"] if "words" in lists else lists
        search.skipped += [name for name in names if name not in lists]
        if len(names := lists) > 1:
            raise several_sections(names)
    chosen = [section for section in sections if section.path in names]
    notes = [f"skipped {path}, though it holds what could be a word" for path in search.skipped]
    items = [item for section in chosen for item in section.items]
    if not any(section.records for section in chosen):
        return paired_table(items, alphabet, unit).noting(*notes)
    if not all(section.records for section in chosen):
        raise InputError("its sections are laid out differently; read one at a time with --section NAME")
    headed = any(isinstance(record, Members) for _, record in items)
    rows = list(_record_rows(items, headed, alphabet))
    return InputTable(rows.__iter__, unit, headed=headed).noting(*notes)


class _Search:
    """Walks a document. `skipped` gathers the paths of single values that are DNA but not barcodes."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._shortest = 0
        self.skipped: list[str] = []

    def sections(self, document: Any) -> list[_Section]:
        """Very short words count where there are no longer ones, or under a key such as "barcode"."""
        for self._shortest in (UNAMBIGUOUS_LENGTH, 1):
            if found := list(self._sections(document, "")):
                return found
        return []

    def _is_dna(self, key: str, value: Any) -> bool:
        text = self._alphabet.clean(_text(value))
        if self._alphabet.is_sequence(text, self._shortest):
            return not text.istitle() or len(text) == 1 or self._alphabet.is_word(text)
        if self._alphabet.is_word(text):
            return headings.is_barcode(key)
        return bool(sequences_in(text, self._alphabet, UNMISTAKABLE_LENGTH))

    def _holds(self, key: str, node: Any) -> bool:
        if not isinstance(node, list):
            return self._is_dna(key, node)
        return self._is_keyed_by_words(node) or any(self._holds(name or key, v) for name, v in _items(node))

    def _is_keyed_by_words(self, node: Any) -> bool:
        """Whether the keys are the words, as in {"ACGTTGCA": "liver"}."""
        if not isinstance(node, Members) or 2 * sum(self._alphabet.is_sequence(k) for k, _ in node) <= len(
            node
        ):
            return False
        return not any(self._holds(key, value) for key, value in node)

    def _sections(self, node: list[Any], path: str) -> Iterator[_Section]:
        own, key = path or UNNAMED, path.rpartition(".")[2]
        items = _items(node)
        if self._is_keyed_by_words(node):
            yield _Section(own, [("" if isinstance(v, list) else _text(v), k) for k, v in items], False)
            return
        holding = (value for name, value in items if isinstance(value, list) and self._holds(name, value))
        if not (branches := list(islice(holding, _SAMPLE_RECORDS))):
            if any(self._holds(name or key, value) for name, value in items):
                yield _Section(own, items, False)
            return
        if self._are_records(node, branches):
            kept = [(k, v) for k, v in items if isinstance(v, list) or not k or self._holds(k, v)]
            yield _Section(own, kept, True)
            return
        single = []
        for number, (name, value) in enumerate(items, 1):
            inner = f"{path}.{name or _own_name(value) or number}".removeprefix(".")
            if isinstance(value, list):
                yield from self._sections(value, inner)
            elif self._holds(name, value):
                if headings.is_constant_part(name) or headings.is_label(name):
                    self.skipped.append(inner)
                else:
                    single.append((name, value))
        if single:
            yield _Section(own, single, False)

    def _are_records(self, node: list[Any], branches: list[Any]) -> bool:
        """Whether the branches are rows of one table, rather than lists of their own."""
        keys: Counter[str] = Counter()
        for branch in branches:
            held = [path for path, value in _leaves(branch) if self._is_dna(path, value)]
            if not held or self._has_list_of_words(branch):
                return False
            keys.update(held)
        if not isinstance(node, Members):
            return True
        if len(branches) < 2 or not all(isinstance(branch, Members) for branch in branches):
            return False
        shared = 2 * max(keys.values()) > len(branches)
        return (
            shared
            and (len(keys) == 1 or any(map(headings.is_barcode, keys)))
            and len(keys) <= _WORDS_IN_A_FIELD
        )

    def _has_list_of_words(self, record: list[Any]) -> bool:
        for key, value in _items(record):
            if isinstance(value, list) and self._holds(key, value):
                held = [path for path, leaf in _leaves(value) if self._is_dna(path, leaf)]
                of_records = sum(isinstance(v, list) and self._holds(k, v) for k, v in _items(value)) > 1
                if len(held) > _WORDS_IN_A_FIELD or of_records or not held:
                    return True
        return False


def _items(node: list[Any]) -> list[tuple[str, Any]]:
    """The members of an object, or the items of a list. A list such as [{a: x}, {b: y}] is one object."""
    if isinstance(node, Members):
        return list(node)
    single = all(isinstance(item, Members) and len(item) == 1 for item in node)
    if single and 1 < len(node) <= 2 * len({item[0][0] for item in node}) - 2:
        return [item[0] for item in node]
    return [("", item) for item in node]


def _own_name(node: Any) -> str:
    names = [v for k, v in node if k in ("name", "id")] if isinstance(node, Members) else []
    return _text(names[0]) if names and not isinstance(names[0], list) else ""


def _leaves(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """The values of a record, with keys such as i7.sequence for those that lie deeper."""
    if not isinstance(node, list):
        yield path, node
    elif isinstance(node, Members):
        seen: dict[str, int] = {}
        for key, value in node:
            seen[key] = seen.get(key, 0) + 1
            yield from _leaves(value, f"{path}.{key}".removeprefix(".") + f".{seen[key]}" * (seen[key] > 1))
    else:
        for number, item in enumerate(node, 1):
            yield from _leaves(item, f"{path}.{number}" if len(node) > 1 else path)


def _record_rows(items: list[tuple[str, Any]], headed: bool, alphabet: Alphabet) -> Iterator[Row]:
    records = [dict(_leaves(record)) for _, record in items]
    keys = list(dict.fromkeys(key for record in records for key in record))
    named = any(name for name, _ in items)
    if headed:
        yield Row(0, ["name"] * named + keys)
    for number, ((name, _), record) in enumerate(zip(items, records, strict=True), 1):
        values: Iterable[Any] = map(record.get, keys) if headed else record.values()
        line = min((value.line for value in record.values() if isinstance(value, Scalar)), default=number)
        yield Row(line, [name] * named + [alphabet.clean(_text(value)) for value in values])


def _text(value: Any) -> str:
    return "" if value is None else str(value)
