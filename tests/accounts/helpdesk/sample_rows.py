from decimal import Decimal

from accounts.helpdesk.models import Announcement, ClosingDay, Figures
from core.scope import SYSTEM, unscoped
from core.writing import Batch
from tests import world

BY_ID = {"closing-days": ClosingDay, "announcements": Announcement}
UPGRADE = {
    "kind": "unavailability",
    "starts_at": "2026-12-30T18:00",
    "ends_at": "2026-12-30T20:00",
    "text_en": "The database is upgraded.",
}


def announce(admin, **changes):
    response = admin.post("/api/v1/announcements/", UPGRADE | changes)
    assert response.status_code == 201, response.content
    return f"/api/v1/announcements/{response.json()['id']}/"


def give_rows(dso):
    """Add the help desk's rows. They are the same for every DSO, so they are made once."""
    admin = world.api("TSO", "admin")
    if world.rows(admin, "closing-days"):
        return
    assert admin.post("/api/v1/closing-days/", {"date": "2026-12-31"}).status_code == 201
    assert admin.patch("/api/v1/help-desk/", {"email": "help@tso.example", "is_public": True}).status_code == 200
    announce(admin, is_public=True)
    with unscoped():  # two DSOs are too few to publish by the usual way
        batch = Batch(SYSTEM)
        batch.save(Figures, None, {"as_of": world.TODAY, "in_scope": 40, "compliant": 30, "rate": Decimal(75)})
        batch.commit()
