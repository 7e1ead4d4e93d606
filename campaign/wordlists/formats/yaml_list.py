"""YAML with a list of words somewhere in it."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from campaign.errors import InputError
from campaign.wordlists.alphabet import UNMISTAKABLE_LENGTH, Alphabet
from campaign.wordlists.formats.branches import Members, Scalar
from campaign.wordlists.formats.nested import nested_table
from campaign.wordlists.rows import InputTable
from campaign.wordlists.tokens import sequences_in

# A key with a block or brackets under it, or an item with a key. Flat "name: word" lines are plain text.
_NESTING = re.compile(
    r"^[^\s#][^\n:]*:(?:[ \t]*(?:[#&].*)?\n(?:[ \t]*(?:#.*)?\n)*(?: +\S|- )| +[\[{])|^ *- +[^\n:]+:\s",
    re.MULTILINE,
)
# The start of a file is enough to tell whether it is YAML.
_SAMPLE_CHARACTERS = 2**14
# Far deeper than any real kit, and far below Python's limit on recursion.
_MAX_DEPTH = 32
_NULL = ("", "~", "null")


def yaml_table(text: str, section: str | None, alphabet: Alphabet) -> InputTable | None:
    """Returns the table of words in a nested YAML document. `section` is the value of --section, if any.

    Returns None for text that is not such YAML, or that only parses as YAML by swallowing some of its words.
    """
    if not _NESTING.search(text[:_SAMPLE_CHARACTERS]):
        return None
    builder = _Builder(yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)), len(text))
    try:
        documents = builder.documents()
    except yaml.YAMLError:
        return None
    if not documents or not all(isinstance(document, list) for document in documents):
        return None
    if any(2 * sum(map(alphabet.is_word, each.split())) > len(each.split()) for each in builder.wrapped):
        return None
    whole = {each.line for each in builder.scalars if alphabet.resembles_word(alphabet.clean(each))}
    kept = {each.line for each in builder.scalars if sequences_in(each, alphabet)} | whole
    notes = []
    for number, line in enumerate(text.split("\n"), 1):
        if number not in kept and sequences_in(line, alphabet, UNMISTAKABLE_LENGTH):
            if not line.lstrip().startswith("#"):
                return None
            notes.append(f"skipped line {number}, which is a comment, though it holds what could be a word")
    if not whole:
        return None
    document = documents[0] if len(documents) == 1 else documents
    return nested_table(document, section, alphabet, "line").noting(*notes)


class _Builder:
    """Builds lists, `Members` and `Scalar`s from the parser's events, so that NO and 0123 stay text.

    `wrapped` are the `scalars` that run over several lines, which YAML joins into one.
    """

    def __init__(self, events: Iterator[yaml.Event], most_values: int) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values, self._most_values = 0, most_values
        self.scalars: list[Scalar] = []
        self.wrapped: list[Scalar] = []

    def documents(self) -> list[Any]:
        starts = (event for event in self._events if isinstance(event, yaml.DocumentStartEvent))
        return [node for _ in starts if (node := self._node(next(self._events), 0)) != ""]

    def _node(self, event: Any, depth: int) -> Any:
        """Builds the value that begins with this event, and reads the further events that belong to it.

        Raises InputError once the text has given more than `most_values`, with its aliases counted in full.
        """
        before = self._values
        self._values += 1
        if isinstance(event, yaml.AliasEvent):
            node, values = self._anchors.get(str(event.anchor), (None, 0))
            if node is None:
                raise yaml.YAMLError
            self._values += values
        elif isinstance(event, yaml.ScalarEvent):
            node = Scalar("" if event.value in _NULL else event.value)
            node.line = event.start_mark.line + 1 if event.start_mark else 0
            self.scalars.append(node)
            if event.end_mark and event.end_mark.line >= node.line:
                self.wrapped.append(node)
        else:
            node = self._collection(isinstance(event, yaml.MappingStartEvent), depth)
        if self._values > self._most_values:
            raise InputError("its YAML aliases expand to more values than it has characters; write them out")
        if event.anchor:
            self._anchors[event.anchor] = node, self._values - before
        return node

    def _collection(self, mapping: bool, depth: int) -> list[Any]:
        if depth > _MAX_DEPTH:
            raise InputError("it is nested too deeply; give a list such as one word a line")
        children = []
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            children.append(self._node(event, depth + 1))
        if not mapping:
            return children
        if not all(isinstance(key, str) for key in children[::2]):
            raise yaml.YAMLError
        return Members(zip(children[::2], children[1::2], strict=True))
