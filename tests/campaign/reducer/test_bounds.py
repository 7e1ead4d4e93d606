import pytest

from campaign.reducer.bounds import bounds
from solvers.bounds import upper_bound
from solvers.errors import RequestError
from solvers.instance import Instance
from tests.support.results import fill_database, fill_sample_database, made_by, sized


@pytest.mark.parametrize(
    ("query", "sizes"),
    [((), [30, 99, 14, 3, 174]), ((6,), [99, 14]), ((None, 3), [30, 99, 14]), ((12, 7, False), [])],
)
def test_each_matching_instance_gives_its_best_size(db_location, query, sizes):
    fill_sample_database(db_location)
    assert [bound.size for bound in bounds(*query, db=db_location)] == sizes


@pytest.mark.parametrize("query", [(33,), (0,), (5, 6), (None, 0)])
def test_a_query_that_no_instance_can_match_is_refused(query):
    with pytest.raises(RequestError):
        bounds(*query, catalogue=True)


@pytest.mark.parametrize(
    ("size", "limit", "optimal"),
    [(29, 30, False), (30, 30, True), (31, upper_bound(Instance.of(5, 3)), False)],
)
def test_an_optimum_that_the_paper_quotes_tightens_the_bound_unless_we_beat_it(
    tmp_path, size, limit, optimal
):
    cell = Instance.of(5, 3)
    (bound,) = bounds(db=fill_database(tmp_path / "a.db", (cell, sized(cell, size), made_by("sa"))))
    assert (bound.upper_bound, bound.optimal) == (limit, optimal)
