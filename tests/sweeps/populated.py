"""Both DSOs with a row of every model, made once for a test module."""

import json

import pytest
import time_machine
from django.db import transaction

from tests import world
from tests.market.allocation.sample_rows import given_infeed
from tests.sweeps.routes import populate

ROLES = [(party, role) for party in ("NOORD", "TSO") for role in ("reader", "engineer", "spoc")] + [("TSO", "admin")]
_AMOUNTS = {
    "costs": "station,date,kind,amount,paid_by\n90201,2026-07-01,revision,90201.00,dso",
    "volumes": "station,year,volume\n90201,2024,90201000",
}
# Without a second SPOC, the first could not be changed or removed.
_DEPUTY = {"name": "Deputy", "email": "d@noord.example", "mobile": "+32470000008", "party": "NOORD", "role": "spoc"}


def _as_text(template, data):
    return json.dumps(data, ensure_ascii=False).encode()


@pytest.fixture(scope="module")
def both_dsos(django_db_setup, django_db_blocker):
    """Typesetting is slow and has its own tests, so a PDF is given as the text that it would be set from."""
    with django_db_blocker.unblock(), transaction.atomic(), pytest.MonkeyPatch.context() as patch:
        for module in ("compliance.documents.labels", "formats.pdf"):
            patch.setattr(f"{module}.typeset", _as_text)
        patch.setattr("market.allocation.queries.outdated.infeed_of", given_infeed)
        with time_machine.travel(world.NOON):
            world.load(world.FLEET)
            world.load(_AMOUNTS)
            populate("ZUID")
            populate("NOORD")
            admin = world.api("TSO", "admin")
            assert admin.post("/api/v1/users/", _DEPUTY).status_code == 201
            assert admin.patch("/api/v1/unit-costs/ZUID/", {"revision": "90201"}).status_code == 200
            for who in ROLES:
                world.user(*who)
        yield
        transaction.set_rollback(True)


@pytest.fixture
def populated(both_dsos, db, clock):
    """A module that uses it cannot use `fleet` or `empty`."""
    clock.shift(60)
