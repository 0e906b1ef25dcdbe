"""Reads of users, for those who manage them."""

from collections import defaultdict
from typing import Any

from django.db import models
from django.db.models import Case, Q, QuerySet, Value, When

from accounts.models import Token, User
from accounts.people.columns import ROLE
from accounts.people.models import AccessRequest
from accounts.personal_data import Person, declarations
from common.messages import say
from core.notifications.models import Outgoing, Reminded
from core.parties.models import Party
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, same, this_minute
from core.ui.selection import Filter

STATUSES = {
    "active": say("Active"),
    "invited": say("Not signed in yet"),
    "expired": say("Password expired"),
    "locked": say("Locked"),
    "blocked": say("Blocked"),
    "removed": say("Removed"),
}
FACTORS = {"sms": say("SMS"), "app": say("Authenticator app")}
TOKEN_FIELDS = ("id", "name", "read_only", "expires_on", "used_at")


def managed(path: str = "party") -> Q:
    """The scope alone would show the TSO's SPOC every DSO's people."""
    viewer = current_viewer()
    return Q() if viewer.is_admin else Q(**{path: viewer.party_id})


def _calculated() -> dict[str, Any]:
    status = Case(
        When(removed_at__isnull=False, then=Value("removed")),
        When(is_active=False, then=Value("blocked")),
        When(locked_until__gt=this_minute(), then=Value("locked")),
        When(password_until__lte=this_minute(), then=Value("expired")),
        When(password_until__isnull=False, then=Value("invited")),
        default=Value("active"),
    )
    factor = Case(When(authenticator="", then=Value("sms")), default=Value("app"), output_field=models.CharField())
    return {"status": status, "second_factor": factor}


def _blank_removed(rows: list[Row]) -> None:
    for row in rows:
        if row["status"] == "removed":
            row["email"] = row["second_factor"] = ""


def _add_means_of_access(rows: list[Row]) -> None:
    _blank_removed(rows)
    tokens, ids = defaultdict(list), [row["id"] for row in rows]
    for token in Token.objects.filter(user__in=ids).order_by("pk").values("user", *TOKEN_FIELDS):
        tokens[token.pop("user")].append(token)
    for row in rows:
        row["tokens"] = tokens[row["id"]]
    for app in declarations():
        app.annotate_access(rows)


USER_ROWS = RowSource(
    User,
    same("id", "name", "email", "mobile", "role", "language", "status", "blocked_for", "last_login", "second_factor")
    | {"party": "party__code", "party_name": "party__name"},
    order=("-party__role", "party__name", "name", "id"),
    where=managed,
    annotations=_calculated,
    finish=_blank_removed,
)
ACCESS_ROWS = USER_ROWS.but(finish=_add_means_of_access)


def party_choices() -> dict[str, str]:
    return dict(Party.objects.filter(managed("pk")).order_by("-role", "name").values_list("code", "name"))


BY_PARTY = Filter("party", say("Party"), choices=lambda: party_choices() if current_viewer().is_admin else {})
USER_FILTERS = (
    BY_PARTY,
    Filter.on(ROLE),
    Filter("status", say("Status"), choices=STATUSES, default=",".join(each for each in STATUSES if each != "removed")),
)
USER_SEARCH = ("name", "email")


def access_requests_for(person: Person) -> QuerySet[AccessRequest]:
    return AccessRequest.objects.filter(Q(user=person.user) | Q(email__in=person.emails), party=person.party_id)


def messages_to(person: Person) -> QuerySet[Outgoing]:
    """Return the messages to one of the person's addresses, or to one of their numbers under one of their names."""
    theirs = Q(address__in=person.emails) | Q(name__in=person.known["name"], address__in=person.known["mobile"])
    return Outgoing.objects.filter(theirs, party=person.party_id)


def reminders_to(person: Person) -> QuerySet[Reminded]:
    return Reminded.objects.filter(party=person.party_id, address__in=person.emails)
