import pytest

from campaign.reducer.comparison import Score


def test_only_standard_instances_enter(report):
    assert [str(bound.instance) for bound in report.bounds] == ["GC(5,3)", "GC(6,3)", "GC(31,30)", "RC(12,7)"]


def test_a_table_splits_after_length_20_and_shows_the_lengths_that_have_a_code(report):
    short, long = report.tables[0].parts
    assert (list(short.rows), short.distances) == ([5, 6], [3, 4, 5, 6])
    assert (list(long.rows), long.distances) == ([31], [30])
    assert [cell and (cell.standing, cell.paper.best) for cell in short.rows[5]] == [
        ("equal", 30),
        (None, 10),
        (None, 3),
        None,
    ]


def test_the_score_counts_the_papers_cells_and_averages_the_open_ones(report):
    # RC(12,7) is twice the paper's 87, and GC(6,3) an eighth of its 112; GC(5,3) is closed.
    assert report.score == Score(1, 1, 1, 530, 2, 319, pytest.approx(0.5))
    assert [table.score.ratio for table in report.tables] == pytest.approx([1 / 8, 2])
