"""Taking over a lease whose holder cannot be seen from this machine."""

import pytest
from sqlalchemy import update

from campaign.running.lease_holder import hold_lease
from storage import leases
from storage.database import open_database
from storage.errors import LeaseError
from storage.models import campaigns

ELSEWHERE = leases.Lease(
    "trial", "theirs", {"host": "node7", "user": "lab", "machine": "x", "pid": 1, "started": 0}
)


@pytest.fixture
def db(db_location):
    with open_database(db_location, create=True) as db:
        leases.acquire(db, ELSEWHERE)
        yield db


def shift_expiry(db, seconds):
    change = update(campaigns).values(lease_expires=campaigns.c.lease_expires + seconds)
    db.transact(lambda connection: connection.execute(change), write=True)


def test_a_holder_elsewhere_that_renews_is_named_and_keeps_the_campaign(db):
    with (
        pytest.raises(LeaseError, match="process 1 of lab on node7"),
        hold_lease(db, "trial", say=print, pause=lambda _: shift_expiry(db, 2)),
    ):
        pass
    assert leases.active_lease(db, "trial").lease == ELSEWHERE


def test_a_silent_holder_elsewhere_is_replaced_within_a_minute_of_its_last_renewal(db):
    said = []
    with hold_lease(
        db, "trial", say=said.append, pause=lambda _: said.append("wait") or shift_expiry(db, -55)
    ) as lease:
        assert leases.active_lease(db, "trial").lease == lease
    assert "node7" in said[0]
    assert said[1:] == ["wait"]
    assert leases.active_lease(db, "trial") is None
