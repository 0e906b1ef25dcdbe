"""POLDER has a newcomer, a blocked contractor, two requests for access, an objection, and a review that is due."""

from datetime import date, timedelta

from accounts.models import User
from accounts.people.models import Review
from accounts.people.services import privacy, requests
from accounts.people.services import users as accounts
from core.scope import SYSTEM, acting_as
from core.writing import Batch, commit


def _person(name: str, number: int, role: str) -> dict[str, str]:
    email = f"{name.lower().replace(' ', '.')}@polder.example"
    return {"name": name, "email": email, "mobile": f"+3247000090{number}", "role": role, "party": "POLDER"}


def install(today: date, users: dict[str, User]) -> None:
    admin, spoc, engineer = (
        users[each] for each in ("admin@tso.example", "spoc@polder.example", "engineer@polder.example")
    )
    with acting_as(spoc.viewer()):
        commit(accounts.register, _person("Lotte Vermaut", 1, "engineer"))
        contractor = commit(accounts.register, _person("Pieter Dolfen", 2, "reader")).row
    with acting_as(admin.viewer()):
        commit(accounts.block, contractor, {"ground": "request", "note": "Letter PN-114: the contract has ended."})
        letter = {"received_on": today - timedelta(6), "remark": "Letter PN-117, for a second SPOC."}
        commit(requests.ask, _person("Hanne Strubbe", 3, "spoc") | letter)
    with acting_as(engineer.viewer()):
        commit(requests.ask, _person("Samir Bekaert", 4, "engineer") | {"remark": "Joins the metering team."})
        commit(privacy.submit, {"kind": "objection", "text": "Please do not use my sign-in times for statistics."})
    batch = Batch(SYSTEM)
    batch.save(Review, Review.objects.get(party=spoc.party), {"due_on": today - timedelta(3)})
    batch.commit()
