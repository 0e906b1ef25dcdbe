"""Reads of users, their requests and the access reviews."""

import hashlib
from collections import defaultdict
from typing import Any

from django.db import models
from django.db.models import Case, Q, QuerySet, Value, When

from accounts.helpdesk.queries import working_days
from accounts.models import Token, User
from accounts.people.columns import KIND, ROLE
from accounts.people.models import AccessRequest, Decision, PrivacyRequest, Review
from accounts.people.permissions import answerable_by
from accounts.permissions import manages_users
from accounts.personal_data import Person, declarations
from accounts.queries import add_user_labels, user_lookups
from common.dates import today
from common.messages import Message, say
from core.notifications.models import Outgoing, Reminded
from core.parties.models import Party
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same, this_minute
from core.ui.selection import Filter

USER_STATUSES = {
    "active": say("Active"),
    "invited": say("Not signed in yet"),
    "expired": say("Password expired"),
    "locked": say("Locked"),
    "blocked": say("Blocked"),
    "removed": say("Removed"),
}
FACTORS = {"sms": say("SMS"), "app": say("Authenticator app")}
TOKEN_FIELDS = ("id", "name", "read_only", "expires_on", "used_at")


def managed_by_viewer(path: str = "party") -> Q:
    """Return a filter for the parties whose users the viewer manages.

    The scope is not enough here, because it would show the TSO's SPOC the users of every DSO.
    """
    viewer = current_viewer()
    return Q() if viewer.is_admin else Q(**{path: viewer.party_id})


def _user_annotations() -> dict[str, Any]:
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


def _add_tokens_and_links(rows: list[Row]) -> None:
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
    where=managed_by_viewer,
    annotations=_user_annotations,
    finish=_blank_removed,
)
ACCESS_ROWS = USER_ROWS.but(finish=_add_tokens_and_links)


def party_choices() -> dict[str, str]:
    return dict(Party.objects.filter(managed_by_viewer("pk")).order_by("-role", "name").values_list("code", "name"))


BY_PARTY = Filter("party", say("Party"), choices=lambda: party_choices() if current_viewer().is_admin else {})
USER_FILTERS = (
    BY_PARTY,
    Filter.on(ROLE),
    Filter(
        "status",
        say("Status"),
        choices=USER_STATUSES,
        default=",".join(each for each in USER_STATUSES if each != "removed"),
    ),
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


DECISION_WORKING_DAYS = 10
REQUEST_STATUSES = {"open": say("Open"), "granted": say("Granted"), "declined": say("Declined")}
USER_FIELDS = ("name", "email", "mobile", "role", "language")


def _add_asker_and_deadline(rows: list[Row]) -> None:
    add_user_labels(rows, "asked_by")
    calendar = working_days()
    for row in rows:
        row["deadline"] = calendar.after(row["received_on"], DECISION_WORKING_DAYS)


def _readable_requests() -> Q:
    viewer = current_viewer()
    return managed_by_viewer() if manages_users(viewer) else Q(asked_by=viewer.user_id)


REQUEST_ROWS = RowSource(
    AccessRequest,
    same("id", *USER_FIELDS, "remark", "received_on", "status", "reason", "decided_on", "user")
    | {"party": "party__code", "party_name": "party__name"}
    | user_lookups("asked_by", "asked_by"),
    order=("-id",),
    where=_readable_requests,
    finish=_add_asker_and_deadline,
)
REQUEST_FILTERS = (BY_PARTY, Filter("status", say("Status"), choices=REQUEST_STATUSES))


PRIVACY_STATUSES = {"open": say("Open"), "answered": say("Answered")}


def _add_privacy_status(rows: list[Row]) -> None:
    for row in rows:
        row["status"] = "answered" if row["answered_on"] else "open"


PRIVACY_ROWS = RowSource(
    PrivacyRequest,
    same("id", "user", "kind", "text", "received_on", "answer", "answered_on")
    | {"user_name": "user__name", "party": "user__party__code", "party_name": "user__party__name"},
    order=("-id",),
    where=lambda: Q(user=current_viewer().user_id) | answerable_by(current_viewer()),
    finish=_add_privacy_status,
)
PRIVACY_FILTERS = (Filter.on(KIND),)


REVIEW_ROWS = RowSource(
    Review,
    same("due_on", "confirmed_at") | {"party": "party__code", "party_name": "party__name"},
    order=("-party__role", "party__name", "id"),
    where=managed_by_viewer,
)


def who_has_access(party_id: int | None) -> list[Row]:
    return ACCESS_ROWS.rows(party=party_id, removed_at=None)


def access_fingerprint(people: list[Row]) -> str:
    """Hash the rights that a review shows, so that a confirmation can be refused if they have changed since."""
    rights = [
        (row["id"], row["email"], row["role"], row["calendar_link"], [token["id"] for token in row["tokens"]])
        for row in people
    ]
    return hashlib.sha256(repr(rights).encode()).hexdigest()


_TASKS = {
    "access-requests": say("A request for access waits for your decision."),
    "privacy-requests": say("A privacy request waits for your answer."),
    "access-review": say("Review who has access."),
}


def waiting_for_manager() -> list[tuple[Message, str]]:
    """Return the dashboard's tasks for a SPOC or the admin, each with its page, in one query."""
    viewer = current_viewer()
    if not manages_users(viewer):
        return []
    theirs = Q() if viewer.is_admin else Q(party=viewer.party_id, for_tso=False)
    tasks = (
        AccessRequest.objects.filter(theirs, status=Decision.OPEN),
        PrivacyRequest.objects.filter(answerable_by(viewer), answered_on=None),
        Review.objects.filter(party=viewer.party_id or 0, due_on__lte=today()),
    )
    first, *others = (rows.values_list(Value(page), flat=True) for page, rows in zip(_TASKS, tasks, strict=True))
    found = set(first.union(*others))
    return [(message, url(page)) for page, message in _TASKS.items() if page in found]
