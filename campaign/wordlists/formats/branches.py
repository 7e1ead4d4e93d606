"""The values of a nested document, and those of its branches that lie outside the list of words."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from campaign.wordlists.formats.sections import UNNAMED
from campaign.wordlists.rows import Part, Row, Standing


class Members(list[tuple[str, Any]]):
    """An object's members in order. A dict would lose a word whose name is repeated."""


class Scalar(str):
    """Text that knows its line, as that of YAML does."""

    line: int


class Section(NamedTuple):
    """A list of words within a nested document.

    `node` is the list or object that holds it, and `path` the keys that lead there, joined by dots. `items`
    are its (name, value) pairs, in which a name may be empty. With `records`, each value is a row of several
    fields. Otherwise each is one word.
    """

    path: str
    node: list[Any]
    items: list[tuple[str, Any]]
    records: bool


def items_of(node: list[Any]) -> list[tuple[str, Any]]:
    """Returns the members of an object or the items of a list as (name, value). Items have empty names.

    A list such as [{a: x}, {b: y}] counts as one object.
    """
    if isinstance(node, Members):
        return list(node)
    single = all(isinstance(item, Members) and len(item) == 1 for item in node)
    if single and 1 < len(node) <= 2 * len({item[0][0] for item in node}) - 2:
        return [item[0] for item in node]
    return [("", item) for item in node]


def leaves(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Yields the (path, value) of every single value in a node, with a path such as i7.sequence.

    Each path begins with `path`. A number tells apart the items of a list, and the uses of a repeated key.
    """
    if not isinstance(node, list):
        yield path, node
    elif isinstance(node, Members):
        seen: dict[str, int] = {}
        for key, value in node:
            seen[key] = seen.get(key, 0) + 1
            yield from leaves(value, f"{path}.{key}".removeprefix(".") + f".{seen[key]}" * (seen[key] > 1))
    else:
        for number, item in enumerate(node, 1):
            yield from leaves(item, f"{path}.{number}" if len(node) > 1 else path)


def as_text(value: Any) -> str:
    return "" if value is None else str(value)


def unread_parts(document: list[Any], read: Sequence[Section], others: Sequence[Section]) -> Iterator[Part]:
    """Yields all that the document holds outside its lists of words, as parts that may hold settings.

    `read` are the lists that were read, and `others` those that were not.
    """
    taken = {(id(each.node), name, id(value)) for each in (*read, *others) for name, value in each.items}
    read_nodes, other_nodes = {id(each.node) for each in read}, {id(each.node) for each in others}

    def lists_within(node: Any) -> set[int]:
        if not isinstance(node, list):
            return set()
        below = (lists_within(value) for _, value in untaken(node))
        return ({id(node)} & (read_nodes | other_nodes)).union(*below)

    def untaken(node: list[Any]) -> list[tuple[str, Any]]:
        return [(name, value) for name, value in items_of(node) if (id(node), name, id(value)) not in taken]

    def parts(node: list[Any], path: str, inherited: Standing) -> Iterator[Part]:
        within = lists_within(node)
        standing = inherited if not within else Standing.AROUND if within >= read_nodes else Standing.FOREIGN
        items = untaken(node)
        if not within and items and all(not name and isinstance(value, Members) for name, value in items):
            yield Part(path, _table([value for _, value in items]), standing=standing, table=True)
            return
        rows = []
        for number, (name, value) in enumerate(items, 1):
            if isinstance(value, list) and any(isinstance(each, list | tuple) for each in value):
                beside = Standing.FOREIGN if standing is Standing.FOREIGN else Standing.BESIDE
                if name or lists_within(value) or isinstance(value, Members):
                    yield from parts(value, f"{path}.{name or number}".removeprefix("."), beside)
                    continue
            values = [leaf for _, leaf in leaves(value)]
            rows.append(Row(_line(values), [name] * bool(name) + list(map(as_text, values))))
        yield Part(path or UNNAMED, rows, standing=standing)

    return parts(document, "", Standing.AROUND)


def _table(records: list[Members]) -> list[Row]:
    """A header, and a row for each record."""
    fields = [dict(leaves(_without_expanded_masks(record))) for record in records]
    keys = list(dict.fromkeys(key for each in fields for key in each))
    body = [Row(_line(list(each.values())), [as_text(each.get(key)) for key in keys]) for each in fields]
    return [Row(0, keys), *body]


def _without_expanded_masks(record: Members) -> Members:
    """Returns the record without the lists of cycles that only repeat one of its masks.

    Element's JSON has each mask twice: as text in I1MaskManifest, and as a list of cycles in I1Mask.
    """
    keys = {key for key, _ in record}
    return Members(
        each for each in record if not (isinstance(each[1], list) and f"{each[0]}Manifest" in keys)
    )


def _line(values: list[Any]) -> int:
    """Returns the first line on which one of the values stands, or 0 if none knows its line, as in JSON."""
    return min((value.line for value in values if isinstance(value, Scalar)), default=0)
