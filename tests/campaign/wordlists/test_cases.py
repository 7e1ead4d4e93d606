"""Made-up files in the forms of people's barcode lists and bug reports, and other files of the same kinds."""

import io
import json
import warnings
from pathlib import Path

import openpyxl
import pytest

import campaign
from campaign.errors import InputError
from campaign.wordlists.reading import ReadingOptions, read_words
from tests.support import word_files

CASES = Path(__file__).parent / "cases"
WORDS = A, B, C, D = ["ACTGGTCA", "GTCAACGT", "TGACCATG", "CAGTTGAC"]
ONCE_MISREAD = [4036, 4568, 10962, 15869, 22257, 26035, 28953, 44341, 58227, 62879]
OTHERS = ["GATCCGTA", "CTAGATCG", "TCCATGAG", "AGGTACTC"]


def each(template):
    """A line for every word: {w} is the word, {t} its triplets, {o} another word and {i} its number."""
    rows = enumerate(zip(WORDS, OTHERS, strict=True), 1)
    return "".join(template.format(w=w, t=word_files.grouped(w, 3), o=o, i=i) + "\n" for i, (w, o) in rows)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "list"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_words(path, ReadingOptions(**options))

    return read


@pytest.mark.parametrize(
    ("file", "options", "figures", "column", "note"),
    [
        ("triplets_named.tsv", {}, (4, 8, 8), "Sequence", "groups"),
        ("triplets_ends.tsv", {}, (4, 8, 8), "2", "groups"),
        ("hash_in_name.txt", {}, (4, 8, 1), "2", None),
        ("sheet_v2_adapter_single.csv", {}, (4, 8, 8), "Index", None),
        ("sheet_v2_adapter_lane_dual.csv", {"column": "Index"}, (4, 8, 8), "Index", "check-pool"),
        ("kit_nested.json", {}, (4, 8, 8), "i7", None),
        ("kit.yaml", {}, (4, 8, 8), "sequence", None),
        ("rna.txt", {}, (4, 8, 8), None, "U as T"),
        ("with_n.tsv", {}, (4, 8, 8), "barcode", "tail of Ns"),
        ("cellranger_barcodes.tsv.gz", {}, (4, 16, 15), None, "-1"),
        ("sections.txt", {"section": "8nt"}, (4, 8, 8), "2", None),
        ("oligo_flanks.csv", {"positions": "19-26"}, (4, 8, 8), "Sequence", "modifications"),
        ("qiime_2nt.tsv", {}, (4, 2, 2), "BarcodeSequence", "LinkerPrimerSequence"),
        ("codebook_bits.csv", {"digits": "ACGT"}, (4, 8, 4), "all", None),
        ("excel_extension.xlsx", {}, (4, 8, 8), "barcode", None),
        ("indel_shift.txt", {}, (3, 8, 6), None, None),
        ("indel_shift.txt", {"metric": "levenshtein"}, (3, 8, 2), None, None),
        ("lanes.csv", {}, (4, 8, 0), "index", "check-pool"),
        ("name_gt.csv", {}, (3, 8, 6), "barcode", None),
        ("backslash_mod.csv", {"positions": "8-15"}, (3, 8, 6), "Sequence", "modifications"),
        ("atac_word.csv", {}, (2, 8, 6), "index", "Extra_Data"),
    ],
)
def test_a_case_gives_its_words_its_column_and_a_note(file, options, figures, column, note):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = campaign.verify(CASES / file, **options)
    assert (result.size, result.n, result.min_distance) == figures
    assert result.to_json()["column"] == column
    assert [note in each for each in result.notes] == [True] * bool(note)
    assert not caught


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("wrong_column_umi.csv", r"\(index, index2\).*check-pool"),
        ("sections.txt", r"\(6nt, 8nt\).*--section"),
        ("oligo_flanks.csv", "--positions 19-26"),
        ("codebook_bits.csv", "--digits"),
        ("dual_plus.txt", "check-pool"),
        ("linked.fasta", "check-pool"),
        ("mixed_8_10.csv", "check-pool"),
        ("star_pair.txt", "check-pool"),
    ],
)
def test_a_case_that_needs_an_option_names_it(file, message):
    with pytest.raises(InputError, match=message):
        campaign.verify(CASES / file)


@pytest.mark.parametrize(
    ("files", "column", "first", "second"),
    [
        (["side_by_side.csv"], "all", "b1, line 2", "b5, line 3"),
        (["plate.csv"], None, "A1, line 2", "B2, line 3"),
        (["owned_named.csv", "pool_b.csv"], None, "bc1, owned_named.csv, line 2", "new1, pool_b.csv, line 2"),
    ],
)
def test_an_offender_has_its_own_name(monkeypatch, files, column, first, second):
    monkeypatch.chdir(CASES)
    (violation,) = campaign.verify(*files, column=column, distance=3).violations
    assert violation.message == f"ACTGGTCA ({first}) is at distance 1 from ACTGGTCT ({second})"


def test_the_section_that_has_every_sample_is_the_one_verified():
    (violation,) = campaign.verify(CASES / "section_order.csv", column="Index").violations
    assert [word.name for word in violation.words] == ["s1", "s3"]


@pytest.mark.parametrize("column", ["index,index2", "all", None])
def test_the_two_indexes_of_a_kit_are_not_picked_apart(column):
    with pytest.raises(InputError, match="plate --from"):
        campaign.solve(8, 3, from_=CASES / "dual_kit.csv", column=column, count=4, store=False)


def test_nor_are_those_of_a_kit_in_several_files():
    with pytest.raises(InputError, match="plate --from"):
        campaign.solve(8, 3, from_=[CASES / "dual_kit.csv"] * 2, column="all", count=4, store=False)


def test_several_files_are_one_list_and_an_option_has_to_fit_one_of_them():
    files = [CASES / "dual_pooled.csv", CASES / "rna.txt"]
    result = campaign.verify(files, column="index")
    assert (result.size, result.min_distance) == (8, 0)
    assert [word["file"] for word in result.to_json()["violations"][0]["words"]] == list(map(str, files))
    with pytest.raises(InputError, match="no column 'i9'"):
        campaign.verify(CASES / "pool_b.csv", CASES / "rna.txt", column="i9")
    with pytest.raises(InputError, match=r"8 letters and .* of 2"):
        campaign.verify(CASES / "rna.txt", CASES / "qiime_2nt.tsv")


NAMED = {f"s{i}": word for i, word in enumerate(WORDS, 1)}
KINDS = {
    "bare triplets": (each("{t}"), {}),
    "triplets after a name": (each("s{i} {t}"), {}),
    "triplets in one row": (each("s{i},{w}").replace(C, "TGA CCA TG"), {}),
    "hyphens": (each("s{i},{t}").replace(" ", "-"), {}),
    "fours under a heading": ("Sequence\n" + "".join(f"{w[:4]} {w[4:]}\n" for w in WORDS), {}),
    "fours by their positions": ("".join(f"{w[:4]} {w[4:]}\n" for w in WORDS), {"positions": "1-8"}),
    "a short last group": ("".join(f"{w[:6]} {w[6:]}\n" for w in WORDS), {}),
    "a name that spells DNA before #": (each("mouse #{i} {w}").replace("mouse", "GATA", 1), {}),
    "a spreadsheet error for a name": (each("s{i},{w}").replace("s2", "#N/A").replace("s3", "#REF!"), {}),
    "a column of Ns": ("name,i7,i5\n" + each("s{i},{w},NNNNNNNN"), {}),
    "a # in a cell": (each("s{i},{w},tube #{i}"), {}),
    "aligning tabs": (f"s1\t\t{A}\nsample2\t{B}\ns3\t\t{C}\ns4 {D}\n", {}),
    "comments under the header": ("#SampleID\tBarcode\tPrimer\n#q2\n" + each("s{i}\t{w}\tGTGCCAGC"), {}),
    "the word again as an id": ("Sample,I7_Index_ID,index\n" + each("s{i},{w},{w}"), {}),
    "the whole oligo beside": ("name,index,oligo\n" + each("s{i},{w}," + "ACGT" * 7 + "{w}"), {}),
    "leading Ns": (each("NNNN{w}"), {"positions": (5, 12)}),
    "a degenerate oligo": (each(">s{i}\n[Btn]GTGYCA{w}NNW*T"), {"positions": "7-14"}),
    "records by name": (json.dumps({"codec": {k: {"barcode": [w]} for k, w in NAMED.items()}}), {}),
    "names by word": (json.dumps({w: k for k, w in NAMED.items()}), {}),
    "json lines": (each('{{"name": "s{i}", "i7": {{"seq": "{w}"}}}}'), {}),
    "json rows": (json.dumps(list(NAMED.items())), {}),
    "one of two lists": (json.dumps({"kit": {"i7": NAMED, "i5": OTHERS}}), {"section": "i7"}),
    "yaml beside an adapter": ("adapter: CTGTCTCTTATACACATCT\nset:\n" + each("  s{i}: {w}"), {}),
    "a title that looks like yaml": ("Barcodes:\n" + each("  {w}"), {}),
    "all sections": (f"[a]\n{A}\n{B}\n[b]\n{C}\n{D}\n", {"section": "all"}),
    "repeated samples": ("[A_Data]\nid,Index\n" + each("{i},{w}") + f"[B_Data]\nid,Index\n1,{A}\n", {}),
}


@pytest.mark.parametrize("kind", KINDS)
def test_other_files_of_the_same_kinds_give_the_words(read, kind):
    text, options = KINDS[kind]
    assert read(text, **options).code.words() == WORDS


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,x,y\n" + each("{i},{t},{o}"), {}, r"\(x, y\)"),
        ("id,x,y\n" + each("{i},{w}-{w},{o}"), {}, r"\(x, y\)"),
        ("id,barcode,x\n" + each("{i},RR{w},{o}"), {}, r"\(barcode, x\)"),
        (each("s{i},NNNN{w},{o}"), {}, "several columns"),
        (each("s{i},{w},") + "s5,,ACT GGT CT\n", {}, "several columns"),
        (f"s1,{A[:6]},{A[6:]}\ns2,{B[:6]},{B[6:]}\n", {}, "several columns"),
        (each("s{i},{w} {o}"), {}, "--positions 1-16.*check-pool"),
        ("ACTG GTCA\nTGAC CATT\n", {}, "--column all.*--positions 1-8"),
        (f"{A} C\n{B} T\n", {}, "'C' could be a name or a part of the word"),
        (each("s{i},NNNN{w}"), {}, "no row has a plain word.*--positions 5-12"),
        (each("/5Phos/GGTTCC{w}AA"), {}, "--positions 7-14"),
        (each("{w}"), {"positions": "5-12"}, "only 8 letters"),
        (each("mA*mC*{w}"), {"positions": "3-10"}, "cannot be counted"),
        (each("{w}"), {"positions": "0-3"}, "counted from 1"),
        (each("{w}"), {"section": "x"}, "leave out --section"),
        (f"[a]\n{A}\n[b]\n{B}\n", {"section": "c"}, "one of a, b"),
        (f"{A}\n[b]\n{B}\n", {}, r"\(top, b\)"),
        (f"[A_Data]\nid,Index\n1,{A}\n[B_Data]\nid,Index\n2,{B}\n", {}, "several sections"),
        ("name,barcode\ns0,TBD\n" + each("s{i},{w}"), {}, "line 2: 'TBD'"),
        (json.dumps({"i7": NAMED, "i5": {"t1": OTHERS[0]}}), {}, r"\(i7, i5\).*--section"),
        (json.dumps({k: {"i7": w, "i5": w[::-1]} for k, w in NAMED.items()}), {}, r"\(i7, i5\).*--column"),
        (
            "a:\n  - &a [ACGT, ACGT]\n"
            + "".join(f"  - &{'a' * (i + 1)} [*{'a' * i}, *{'a' * i}]\n" for i in range(1, 25)),
            {},
            "aliases",
        ),
        ('{"a":' * 900 + f'"{A}"' + "}" * 900, {}, "too deeply"),
    ],
)
def test_a_doubt_is_never_settled_in_silence(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_a_grid_of_short_words_is_known_by_being_a_code_or_by_the_option(read):
    grid = "AACC ACAC ACCA CAAC\nCACA CCAA TTGG TGTG\n"
    assert read(grid).code.words() == grid.split()
    assert read("ACT GGT\nCAA TTT\n", column="all").code.words() == ["ACT", "GGT", "CAA", "TTT"]


def test_short_words_under_a_title_are_not_joined_as_yaml_would(read):
    assert read("Barcodes:\n  AACC\n  GGAT\n  TTAC\n").code.words() == ["AACC", "GGAT", "TTAC"]


def test_a_visible_sheet_is_preferred_and_the_hidden_one_is_noted(read):
    book = openpyxl.Workbook()
    for word, other in zip(WORDS, OTHERS, strict=True):
        book.active.append([word + "NN"])
        (book["Lookup"] if "Lookup" in book else book.create_sheet("Lookup")).append([other])
    book["Lookup"].sheet_state = "hidden"
    book.save(content := io.BytesIO())
    words = read(content.getvalue())
    assert words.code.words() == WORDS
    assert "hidden sheet Lookup" in words.notes[0]
    assert read(content.getvalue(), sheet="lookup").code.words() == OTHERS


def test_a_sample_sheet_in_a_workbook_has_its_sections(read):
    book = openpyxl.Workbook()
    for line in (CASES / "sheet_v2_adapter_single.csv").read_text().splitlines():
        book.active.append(line.split(","))
    book.save(content := io.BytesIO())
    assert read(content.getvalue()).place(3) == (D, "s4", 17)


def test_an_export_that_was_cut_is_a_list_of_its_words_with_their_names(read):
    export = {"format": "campaign-code", "version": 1, "avoid": ["GAATTCAA"], "size": 10**12}
    words = read(json.dumps(export | {"names": list(NAMED), "words": WORDS}))
    assert (words.code.words(), words.names) == (WORDS, list(NAMED))
    assert "4 of" in words.notes[0]


def test_a_guessed_code_page_is_named(read):
    assert "Windows-1252" in read(each("мышь{i},{w}").encode("cp1251")).notes[0]


def test_a_random_file_gives_exactly_its_words_or_is_refused(tmp_path):
    seeds = [*range(500), *ONCE_MISREAD]
    outcomes = [word_files.outcome(word_files.random_file(seed), tmp_path / "list") for seed in seeds]
    assert [seed for seed, each in zip(seeds, outcomes, strict=True) if each == "misread"] == []
    assert outcomes.count("read") > 450
