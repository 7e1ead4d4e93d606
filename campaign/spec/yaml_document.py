"""Reads a YAML file into plain values, and makes errors that give the line on which a value stands."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from typing import Any, ClassVar

import yaml

from campaign.errors import InputError
from campaign.text.decoding import decode
from solvers.codes.errors import RequestError

Place = tuple[str | int, ...]
"""The keys and indexes that lead to a value."""

# Far above any real campaign file. It also bounds what YAML aliases may expand to.
MAX_BYTES = 2**20
# Far deeper than any real campaign file, and far below Python's limit on recursion.
_MAX_DEPTH = 32
_TAG = "tag:yaml.org,2002:"


class _Loader(yaml.SafeLoader):
    """Reads scalars as people mean them: `010` is ten, `1e-3` a number, and `1:30` or a date stays text."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]


for _kind, _pattern in {
    "null": r"~|null|",
    "bool": r"true|false|yes|no|on|off",
    "int": r"[-+]?[0-9][0-9_]{0,40}",
    "float": r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=e))(e[-+]?[0-9]+)?",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(_TAG + _kind, re.compile(rf"(?:{_pattern})\Z", re.IGNORECASE), None)
_Loader.add_constructor(_TAG + "int", lambda _, node: int(node.value.replace("_", "")))


class YamlDocument:
    """A YAML file that has been read. `values` holds its content, which is None for an empty file.

    `error` and `errors_at` make errors that give a value's line. `notes` tells the user what had to be
    guessed, such as the file's encoding.
    """

    def __init__(self, path: str | PathLike[str], text_keys: Collection[str]) -> None:
        """Reads the file. Raises InputError if it is unreadable, too large or not valid YAML.

        A value under one of `text_keys` stays as it was typed, even if it looks like a number.
        """
        self._path = path
        self._text_keys = text_keys
        self.notes: list[str] = []
        text = self._read()
        try:
            loader = _Loader(text)
            self._root = loader.get_single_node()
            self.values: Any = None
            if self._root is not None:
                self._expanded_size(self._root, {}, 0)
                self.values = loader.construct_document(self._root)
        except InputError:
            raise
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, error.position)
            raise self._at(
                line, f"the control character {error.character:#04x} is not YAML; remove it"
            ) from None
        except RecursionError:
            raise self._at(0, "the values are nested too deeply; remove the extra brackets") from None
        except (ValueError, LookupError, AttributeError):
            raise InputError(f"{path}: a value does not fit its !! tag; remove the tag") from None

    def error(self, place: Sequence[str | int], message: str) -> InputError:
        """Returns an InputError that puts the file's name and the line of `place` before the message.

        If the file has no value at that place, the line is that of the last key or index on the way to it.
        """
        node = self._root
        line = node.start_mark.line if node else 0
        for step in place:
            if isinstance(node, yaml.SequenceNode) and isinstance(step, int):
                marker = node = node.value[step]
            elif isinstance(node, yaml.MappingNode) and (
                found := [p for p in node.value if p[0].value == step]
            ):
                marker, node = found[-1]
            else:
                break
            line = marker.start_mark.line
        return self._at(line, message)

    @contextmanager
    def errors_at(self, *place: str | int) -> Iterator[None]:
        """Catches an InputError or RequestError in the block, and raises it as an `error` at `place`."""
        try:
            yield
        except (InputError, RequestError) as error:
            raise self.error(place, str(error)) from None

    def _at(self, line: int, message: str) -> InputError:
        """Returns an InputError that gives the file and the `line`, which is passed counting from 0."""
        return InputError(f"{self._path}, line {line + 1}: {message}")

    def _read(self) -> str:
        """Returns the file's text. Raises InputError if it is too large, or cannot be read or decoded."""
        try:
            with open(self._path, "rb") as file:
                data = file.read(MAX_BYTES + 1)
            if len(data) > MAX_BYTES:
                raise InputError("the file is larger than 1 MiB; use ranges such as n: 8..20, or split it")
            self._note_code_page(data)
            # Web pages and word processors put no-break spaces where YAML needs plain ones.
            return decode(data).replace("\N{NO-BREAK SPACE}", " ")
        except OSError as error:
            raise InputError(f"cannot read {self._path}: {error.strerror}; check the path") from None
        except InputError as error:
            raise InputError(f"{self._path}: {error}") from None

    def _note_code_page(self, data: bytes) -> None:
        """Adds a note for the user if the file's bytes will be read as Windows-1252 for want of UTF-8."""
        try:
            data.decode()
        except UnicodeDecodeError as error:
            # Zero bytes show UTF-16 or UTF-32, which need no guess.
            if b"\0" not in data:
                line = len(data[: error.end].splitlines())
                self.notes.append(
                    f"{self._path}, line {line}: the file is not UTF-8, so it was read as Windows-1252; "
                    "if its letters come out wrong, save it as UTF-8"
                )

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> InputError:
        """Turns PyYAML's error into an InputError with the line, the cause and a likely fix."""
        mark, context = error.problem_mark, error.context_mark
        cause = str(error.problem)
        if error.context and context is not None:
            cause = f"{error.context} on line {context.line + 1}, {cause}"
        fix = (
            "use spaces, not tabs"
            if "'\\t'" in cause
            else "check its indentation, brackets, quotes and colons"
        )
        return self._at(mark.line if mark else 0, f"this is not valid YAML ({cause}); {fix}")

    def _expanded_size(self, node: yaml.Node, sizes: dict[yaml.Node, int], depth: int) -> int:
        """Returns a lower bound on the bytes that the node would take with its aliases written out.

        Raises InputError if that exceeds MAX_BYTES, or if the node's `depth` of nesting is too great. `sizes`
        holds the results so far, so that each list and mapping is visited once. The visit also checks a
        mapping's keys, and marks the values under `text_keys` as text.
        """
        if node in sizes:
            return sizes[node]
        line = node.start_mark.line
        if depth > _MAX_DEPTH:
            raise self._at(line, "this value holds itself or is nested too deeply; write it out plainly")
        if isinstance(node, yaml.ScalarNode):
            return max(len(node.value), 1)
        children = node.value
        if isinstance(node, yaml.MappingNode):
            self._check_keys(node)
            for key, value in node.value:
                if key.value in self._text_keys and isinstance(value, yaml.ScalarNode):
                    value.tag = _TAG + "str"
            children = [each for pair in node.value for each in pair]
        sizes[node] = 1 + sum(self._expanded_size(child, sizes, depth + 1) for child in children)
        if sizes[node] > MAX_BYTES:
            raise self._at(line, "the aliases here expand to more than 1 MiB; use ranges or fewer aliases")
        return sizes[node]

    def _check_keys(self, node: yaml.MappingNode) -> None:
        """Raises InputError if a key of the mapping is not a name, or comes twice."""
        lines: dict[str, int] = {}
        for key, _ in node.value:
            line = key.start_mark.line
            if key.tag not in (_TAG + "str", _TAG + "merge") or not isinstance(key, yaml.ScalarNode):
                raise self._at(
                    line, "this key is not a name; write it like `n: 12`, with lists in [brackets]"
                )
            if key.value in lines:
                first = lines[key.value] + 1
                raise self._at(
                    line, f"the key {key.value!r} is already set on line {first}; keep one of them"
                )
            lines[key.value] = line
