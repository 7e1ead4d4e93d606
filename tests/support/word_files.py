"""Writes known words into random combinations of the forms that people use.

`python -m tests.support.word_files [FIRST] END` reads the files of those seeds, and prints each that gave
other words.
"""

import csv
import io
import json
import random
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import yaml

from campaign.errors import InputError
from campaign.wordlists.reading import ReadingOptions, read_words

NAMES = [
    "s{}", "bc_{}", "{}", "mouse {}", "mouse 3 #{}", "#{}", "no. # {}", "cat #{}", "GATA{}", "ATAC-{}",
    "tag {}",
    "A{}", "A {}", "Plate A #{}", "Zoë {}", "a, b {}", 'the "{}"', "x;{}", "10{}2", "t0:{}", "lane #{} rep 1",
]  # fmt: skip
ODD_NAMES = ["cat", "CAT", "A", "GATA", "Anna", "tag", "data", "NA", "control", "a cat", "TAG #1", "0123"]
NAME_HEADINGS = ["name", "Sample_ID", "#SampleID", "well", "Sample name", "id"]
WORD_HEADINGS = ["barcode", "index", "Sequence", "i7", "BarcodeSequence", "Tag", "TAG", "oligo 5'-3'", "x"]
EXTRAS = {
    "reads": ["1000", "12", "0", "3210"],
    "ng": ["1.5", "0,3"],
    "row": ["A", "B", "C", "G"],
    "Description": ["soil", "a cat", "tube #2", "", "", "wet, cold", "GATA knock-out", "n/a"],
    "LinkerPrimerSequence": ["GTGYCAGCMGCCGCGGTAA"],
    "Lane": ["1"],
    "I7_Index_ID": ["N701", "N702"],
}
TITLES = [
    "Barcodes for a run at the lab",
    "Plate 7",
    "A set of tags",
    "Exported 2024-05-01",
    "Kit, version 2",
]
COMMENTS = ["# ours", "# a cat, a tag", "// new", "#", "# columns: name, word"]
SPELLS_DNA = re.compile(r"[ACGTN]+\b", re.IGNORECASE)
FLANKS = "GTTCAGACCGTATGCAAG", "TCCGATGAGTCCATG"


class WordFile(NamedTuple):
    text: str
    options: ReadingOptions
    words: list[str]


def grouped(word, size, gap=" "):
    return gap.join(word[start : start + size] for start in range(0, len(word), size))


NOTATIONS = [
    str.lower,
    lambda word: word.replace("T", "U"),
    lambda word: word + "NNNN",
    lambda word: word + "N" * 9,
    lambda word: word + "-1",
    lambda word: grouped(word, 3),
    lambda word: grouped(word, 3).lower(),
    lambda word: grouped(word, 4),
    lambda word: grouped(word, 5),
    # Two whole blocks of ten with nothing beside them are a grid.
    lambda word: grouped(word, 10) if len(word) % 10 else word,
    lambda word: grouped(word, 3, "-"),
    lambda word: grouped(word.replace("T", "U") + "NNN", 3),
    lambda word: f"5'- {grouped(word, 3)} -3'",
    lambda word: f"5'-{word}-3'",
    lambda word: f"/5Phos/{word[:-1]}*{word[-1]}",
    lambda word: f"^{word}",
]


def random_file(seed):
    draw = random.Random(seed)
    n = draw.choice([6, 7, 8, 8, 8, 9, 10, 12, 16, draw.randint(2, 32)])
    words = ["".join(draw.choices("ACGT", k=n)) for _ in range(draw.randint(2, 9))]
    options = {}
    notation, share = draw.choice(NOTATIONS), draw.choice([0, 0.4, 1, 1]) * (n > 5)
    cells = [notation(word) if draw.random() < share else word for word in words]
    if draw.random() < 0.05:
        cells = [f"/5Phos/{FLANKS[0]}{word}{FLANKS[1]}" for word in words]
        options = {"positions": f"19-{18 + n}"} if draw.random() < 0.8 else {}
    patterns = draw.sample(NAMES, draw.choice([1, 1, 3]))
    names = [draw.choice(patterns).format(number) for number in range(1, len(words) + 1)]
    if draw.random() < 0.25:
        names[draw.randrange(len(names))] = draw.choice(ODD_NAMES)
    form = draw.choice([_bare, _named, _named, _table, _table, _table, _sheet, _sections, _fasta, _nested])
    text = form(draw, names, cells, options)
    return WordFile(text, ReadingOptions(**options), words)


def _with_remarks(draw, lines, titles=True):
    for _ in range(draw.choice([0, 0, 1, 2])):
        lines.insert(draw.randint(0, len(lines)), draw.choice([*COMMENTS, ""]))
    title = [draw.choice(TITLES)] if titles and draw.random() < 0.25 else []
    return "\n".join(title + lines) + draw.choice(["\n", "\n", "", "\n\n"])


def _bare(draw, names, cells, options):
    end = draw.choice(["", "", "", "  # from May", ","])
    heading = [draw.choice(WORD_HEADINGS)] if draw.random() < 0.3 else []
    # Above words of three letters, TAG is one of them.
    heading = [] if heading and heading[0].upper() == "TAG" and len(cells[0]) == 3 else heading
    return _with_remarks(draw, heading + [cell + end for cell in cells])


def _named(draw, names, cells, options):
    gap = draw.choice([" ", " ", "  ", "\t", ":", " = ", ", "])
    first, end = draw.random() < 0.8, draw.choice(["", "", "", " # ok"])
    grouped_or_short = any(" " in cell or len(cell) < 4 for cell in cells)
    if not first and gap.isspace() and grouped_or_short and any(map(SPELLS_DNA.match, names)):
        # Nothing could tell "tag" in "act ggt tag 1" from the word's last group.
        gap = "\t"
    rows = [("name", "barcode")] * (draw.random() < 0.3) + list(zip(names, cells, strict=True))
    return _with_remarks(draw, [gap.join(row if first else row[::-1]) + end for row in rows])


def _columns(draw, names, cells, options):
    heading = draw.choice(WORD_HEADINGS)
    columns = [[draw.choice(NAME_HEADINGS), *names], [heading, *cells]]
    for extra in draw.sample(list(EXTRAS), draw.choice([0, 1, 1, 3])):
        columns.insert(draw.randint(1, len(columns)), [extra, *draw.choices(EXTRAS[extra], k=len(cells))])
    if draw.random() < 0.15:
        columns.append(["index2", *("".join(draw.choices("ACGT", k=8)) for _ in cells)])
        options.update({"column": heading} if draw.random() < 0.6 else {})
    return columns


def _delimited(draw, rows, delimiter):
    if draw.random() < 0.3:
        rows = [row[: max(i for i, cell in enumerate(row) if cell) + 1] for row in rows]
    quoting = draw.choice([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
    csv.writer(text := io.StringIO(), delimiter=delimiter, quoting=quoting).writerows(rows)
    return text.getvalue().splitlines()


def _table(draw, names, cells, options):
    rows = list(zip(*_columns(draw, names, cells, options), strict=True))
    rows = rows if "column" in options or draw.random() < 0.75 else rows[1:]
    if draw.random() < 0.1:
        return _with_remarks(draw, ["| " + " | ".join(row) + " |" for row in rows])
    return _with_remarks(draw, _delimited(draw, rows, draw.choice(",,\t\t;")))


def _sheet(draw, names, cells, options):
    rows = list(zip(*_columns(draw, names, cells, options), strict=True))
    pad, version = "," * draw.choice([0, len(rows[0]) - 1]), draw.choice(["", "BCLConvert_"])
    head = ["[Header]", "Date,2024-05-01", "", "[Reads]", "151", f"[{version}Settings]"]
    head += [f"Adapter,{'CTGTCTCTTATACACATCT'[: draw.choice([8, 19, 19])]}", "", f"[{version}Data]"]
    tail = ["[Cloud_Data]", "Sample_ID,Library", "s1,s1_ACGTTGCA"] * (draw.random() < 0.3)
    return _with_remarks(draw, [line + pad for line in head] + _delimited(draw, rows, ",") + tail, False)


def _sections(draw, names, cells, options):
    form = draw.choice([_bare, _named, _fasta])
    length = draw.choice([3, 6, 8])
    others = ["".join(draw.choices("ACGT", k=length)) for _ in cells]
    parts = ["[ours]\n" + form(draw, names, cells, options), "[old set]\n" + "\n".join(others)]
    draw.shuffle(parts)
    options.update({"section": "ours"} if draw.random() < 0.8 else {})
    return "\n".join(parts)


def _fasta(draw, names, cells, options):
    return _with_remarks(draw, [f">{name}\n{cell}" for name, cell in zip(names, cells, strict=True)], False)


def _nested(draw, names, cells, options):
    columns = _columns(draw, names, cells, own := {})
    keys = [column[0] for column in columns]
    records = [dict(zip(keys, row, strict=True)) for row in list(zip(*columns, strict=True))[1:]]
    by_name = dict(zip(names, cells, strict=True))
    document = draw.choice(
        [cells, by_name, {name: {"barcode": [cell]} for name, cell in by_name.items()}, records]
    )
    options.update(own if document is records else {})
    for key in draw.sample(["kit", "barcodes", "plate 1"], draw.randint(0, 2)):
        beside = draw.choice([{}, {"name": "demo", "version": 2}, {"adapter": "CTGTCTCTTATACACATCT"}])
        document = beside | {key: document}
    if draw.random() < 0.5:
        return json.dumps(document, indent=draw.choice([None, 1]))
    return yaml.dump(document, Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper), sort_keys=False)


def outcome(file, path):
    """Whether the file was `read` rightly, `refused`, or `misread`."""
    path.write_text(file.text, encoding="utf-8")
    try:
        return "read" if read_words(path, file.options).code.words() == file.words else "misread"
    except InputError:
        return "refused"


if __name__ == "__main__":
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(*map(int, sys.argv[1:])):
            outcomes[result := outcome(file := random_file(seed), Path(folder, "list"))] += 1
            if result == "misread":
                print(seed, file, flush=True)
    print(dict(outcomes))
    sys.exit(outcomes["misread"] > 0)
