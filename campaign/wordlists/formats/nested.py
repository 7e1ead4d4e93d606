"""Finds the lists of words in a nested document, whether it was JSON or YAML."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from campaign.errors import InputError
from campaign.wordlists import headings
from campaign.wordlists.alphabet import UNAMBIGUOUS_LENGTH, UNMISTAKABLE_LENGTH, Alphabet
from campaign.wordlists.formats.branches import (
    Members,
    Scalar,
    Section,
    as_text,
    items_of,
    leaves,
    unread_parts,
)
from campaign.wordlists.formats.sections import UNNAMED, choose_list, named_sections, refuse_section
from campaign.wordlists.rows import InputTable, NoWordsError, Row
from campaign.wordlists.tokens import sequences_in

# A record holds at most this many words in a list: the four oligos of a 10x sample index.
_WORDS_IN_A_FIELD = 4
# This many records decide whether a list is a table. The rest are held to its layout.
_SAMPLE_RECORDS = 1000


def paired_table(named: list[tuple[str, Any]], alphabet: Alphabet, unit: str = "item") -> InputTable:
    """A table of (name, word) pairs."""

    def rows() -> Iterator[Row]:
        for number, (name, word) in enumerate(named, 1):
            yield Row(getattr(word, "line", number), [name, alphabet.clean(as_text(word))])

    return InputTable(rows, unit, paired=True)


def nested_table(document: Any, wanted: str | None, alphabet: Alphabet, unit: str) -> InputTable:
    """Returns the table of the document's only list of words, or of the section that `wanted` names.

    `unit` is what messages call a row. Raises NoWordsError if there is no list, and InputError if there are
    several and it is not clear which to read.
    """
    document = _with_a_record_an_index(document)
    search = _Search(alphabet)
    sections = search.sections(document) or _samples_without_words(document)
    if not sections:
        raise NoWordsError
    every = list(dict.fromkeys(section.path for section in sections))
    lists = [name for name in every if not _is_beside_the_words(name, every)] or every
    notes: list[str] = []

    def table_of(names: list[str]) -> InputTable:
        return _table([section for section in sections if section.path in names], alphabet, unit)

    if wanted is not None and every != [UNNAMED]:
        names = named_sections(every, wanted)
    else:
        refuse_section(wanted)
        names = ["words"] if "words" in lists else lists
        search.skipped += [name for name in every if name not in names]
        if len(names) > 1:
            choice = choose_list(names, lambda name: list(table_of([name]).rows()), alphabet)
            names, lists, notes = choice.read, choice.other_lists, choice.notes
    notes += [f"skipped {path}, though it holds what could be a word" for path in search.skipped]
    read = [section for section in sections if section.path in names]
    others = [section for section in sections if section.path in lists and section.path not in names]
    return table_of(names).noting(*notes).beside(lambda: unread_parts(document, read, others))


def _table(sections: list[Section], alphabet: Alphabet, unit: str) -> InputTable:
    """Returns the items of the sections as one table. Raises InputError if only some of them hold records."""
    items = [item for section in sections for item in section.items]
    if not any(section.records for section in sections):
        return paired_table(items, alphabet, unit)
    if not all(section.records for section in sections):
        raise InputError("its sections are laid out differently; read one at a time with --section NAME")
    headed = any(isinstance(record, Members) for _, record in items)
    rows = list(_record_rows(items, headed, alphabet))
    return InputTable(rows.__iter__, unit, headed=headed)


def _is_beside_the_words(path: str, every: list[str]) -> bool:
    """Whether the DNA at the path is primers, or the adapters among the settings of a sample sheet."""
    *_, key = keys = path.split(".")
    is_sheet = any(headings.lists_samples(each.rpartition(".")[2]) for each in every)
    in_settings = any(map(headings.holds_settings, keys)) and not headings.lists_samples(key)
    return headings.is_constant_part(key) or (is_sheet and in_settings)


def _lists_of_samples(document: Any) -> Iterator[tuple[str, list[Members]]]:
    """The members of a sample sheet that list its samples as records."""
    for key, value in document if isinstance(document, Members) else ():
        listed = headings.lists_samples(key) and isinstance(value, list) and value
        if listed and all(isinstance(record, Members) for record in value):
            yield key, value


def _samples_without_words(document: Any) -> list[Section]:
    """Returns the first list of samples as the only section, for a document in which no DNA was found.

    A sheet may have a lone sample that needs no index, or names in the place of its indexes.
    """
    return [Section(key, value, items_of(value), True) for key, value in _lists_of_samples(document)][:1]


def _with_a_record_an_index(document: Any) -> Any:
    """Returns the document with a record of its own for each item of a sample's Indexes.

    Element's JSON lists each sample's lanes and indexes under that key. Other documents keep their content.
    """

    def unfolded(sample: Members) -> list[Members]:
        indexes = dict(sample).get("Indexes")
        if not isinstance(indexes, list) or not indexes or not all(isinstance(i, Members) for i in indexes):
            return [sample]
        return [
            Members([*(member for member in sample if member[0] != "Indexes"), *each]) for each in indexes
        ]

    lists = {id(value) for _, value in _lists_of_samples(document)}
    if not lists:
        return document
    return Members(
        (key, [each for sample in value for each in unfolded(sample)] if id(value) in lists else value)
        for key, value in document
    )


class _Search:
    """Walks a document. `skipped` gathers the paths of single values that are DNA but not barcodes."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._shortest = 0
        self.skipped: list[str] = []

    def sections(self, document: Any) -> list[Section]:
        """Returns the document's lists of words.

        Very short words count only where there are no longer ones, or under a key such as "barcode".
        """
        for self._shortest in (UNAMBIGUOUS_LENGTH, 1):
            if found := list(self._sections(document, "")):
                return found
        return []

    def _is_dna(self, key: str, value: Any) -> bool:
        text = self._alphabet.clean(as_text(value))
        if self._alphabet.is_sequence(text, self._shortest):
            return not text.istitle() or len(text) == 1 or self._alphabet.is_word(text)
        if self._alphabet.is_word(text):
            return headings.is_barcode(key)
        return bool(sequences_in(text, self._alphabet, UNMISTAKABLE_LENGTH))

    def _holds(self, key: str, node: Any) -> bool:
        """Whether there is DNA anywhere in the node, which stands under `key`."""
        if not isinstance(node, list):
            return self._is_dna(key, node)
        return self._is_keyed_by_words(node) or any(self._holds(name or key, v) for name, v in items_of(node))

    def _is_keyed_by_words(self, node: Any) -> bool:
        """Whether the keys are the words, as in {"ACGTTGCA": "liver"}."""
        if not isinstance(node, Members) or 2 * sum(self._alphabet.is_sequence(k) for k, _ in node) <= len(
            node
        ):
            return False
        return not any(self._holds(key, value) for key, value in node)

    def _sections(self, node: list[Any], path: str) -> Iterator[Section]:
        """Yields the lists of words in the node at `path`, and in the nodes within it."""
        own, key = path or UNNAMED, path.rpartition(".")[2]
        items = items_of(node)
        if self._is_keyed_by_words(node):
            yield Section(
                own, node, [("" if isinstance(v, list) else as_text(v), k) for k, v in items], False
            )
            return
        holding = (value for name, value in items if isinstance(value, list) and self._holds(name, value))
        if not (branches := list(islice(holding, _SAMPLE_RECORDS))):
            if any(self._holds(name or key, value) for name, value in items):
                yield Section(own, node, items, False)
            return
        if self._are_records(node, branches):
            kept = [(k, v) for k, v in items if isinstance(v, list) or not k or self._holds(k, v)]
            yield Section(own, node, [(k, v) for k, v in kept if not headings.holds_settings(k)], True)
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
            yield Section(own, node, single, False)

    def _are_records(self, node: list[Any], branches: list[Any]) -> bool:
        """Whether the branches are rows of one table, rather than lists of their own."""
        keys: Counter[str] = Counter()
        for branch in branches:
            held = [path for path, value in leaves(branch) if self._is_dna(path, value)]
            if not held or self._has_list_of_words(branch):
                return False
            keys.update(held)
        if not isinstance(node, Members):
            return True
        if any(headings.lists_samples(key) for key, _ in node):
            return False
        if len(branches) < 2 or not all(isinstance(branch, Members) for branch in branches):
            return False
        shared = 2 * max(keys.values()) > len(branches)
        return (
            shared
            and (len(keys) == 1 or any(map(headings.is_barcode, keys)))
            and len(keys) <= _WORDS_IN_A_FIELD
        )

    def _has_list_of_words(self, record: list[Any]) -> bool:
        """Whether a field of the record is a list of words in its own right, and not just a few oligos."""
        for key, value in items_of(record):
            if isinstance(value, list) and self._holds(key, value):
                held = [path for path, leaf in leaves(value) if self._is_dna(path, leaf)]
                of_records = sum(isinstance(v, list) and self._holds(k, v) for k, v in items_of(value)) > 1
                if len(held) > _WORDS_IN_A_FIELD or of_records or not held:
                    return True
        return False


def _own_name(node: Any) -> str:
    """Returns the text of an object's member "name" or "id", or nothing if it has neither."""
    names = [v for k, v in node if k in ("name", "id")] if isinstance(node, Members) else []
    return as_text(names[0]) if names and not isinstance(names[0], list) else ""


def _record_rows(items: list[tuple[str, Any]], headed: bool, alphabet: Alphabet) -> Iterator[Row]:
    """Yields a row for each (name, record). With `headed`, a row of all the records' keys comes first."""
    records = [dict(leaves(record)) for _, record in items]
    keys = list(dict.fromkeys(key for record in records for key in record))
    named = any(name for name, _ in items)
    if headed:
        yield Row(0, ["name"] * named + keys)
    for number, ((name, _), record) in enumerate(zip(items, records, strict=True), 1):
        values: Iterable[Any] = map(record.get, keys) if headed else record.values()
        line = min((value.line for value in record.values() if isinstance(value, Scalar)), default=number)
        yield Row(line, [name] * named + [alphabet.clean(as_text(value)) for value in values])
