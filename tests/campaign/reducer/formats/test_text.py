import re

from campaign.reducer.formats import text


def test_our_size_stands_over_the_papers_with_its_marks(report):
    assert text.render(report).split("\n\n")[2].splitlines() == [
        " n \\ d      3       4    5    6",
        " 5 ours    30 V*q",
        "   paper   30 V    10 V  3 V",
        " 6 ours    14 I-",
        "   paper  112 V    40 V  8 V  4 V",
    ]
    ours, theirs = re.search(r"(12 ours.*)\n(.*)", text.render(report)).groups()
    assert ours.index("174 O+") == theirs.index(" 87 V")


def test_a_narrow_terminal_gets_every_value_in_more_blocks(report):
    def values(output):
        rows = re.findall(r"^(?:.. ours|   paper).*", output, re.MULTILINE)
        return sorted(re.findall(r"\d+ [A-Z]\S*", " ".join(rows)))

    narrow = text.render(report, width=24)
    assert max(map(len, narrow.splitlines()[1:])) <= 24
    assert values(narrow) == values(text.render(report)) != []
