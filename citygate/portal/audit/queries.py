"""The audit trail as rows. It lives here because it names users, whose models `core` may not import."""

import json
from functools import lru_cache
from typing import Any

from django.apps import apps
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Value, When

from accounts.models import Token, User
from accounts.people.models import AccessRequest, Block, Review
from accounts.people.queries import managed_by_viewer
from accounts.permissions import manages_users
from citygate.portal.audit import search
from common.messages import say
from compliance.planning.models import CalendarLink
from core.audit import tallies
from core.audit.display import disclose, user_names, visible_parties
from core.audit.models import SIGNING_IN, Action, AuditEntry
from core.audit.readers import reads_about
from core.exchange.models import InboxFile
from core.models import Tracked
from core.reuse import reuse
from core.scope import Channel, Viewer, current_viewer
from core.ui.cells import url
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter, whole_number
from market.processes import Process
from market.switches import shows_model, switched_on

ACTIONS: dict[str, Any] = dict(Action.choices)
CHANNELS: dict[str, Any] = dict(Channel.choices)
_TRACKED = {model._meta.label_lower: model for model in apps.get_models() if issubclass(model, Tracked)}
TYPES: dict[str, Any] = {name: model._meta.verbose_name for name, model in _TRACKED.items()}
KINDS = {
    "sign_ins": say("Sign-ins"),
    "rights": say("Rights"),
    "imports": say("Imports"),
    "downloads": say("Downloads"),
    "changes": say("Other changes"),
}

_USER = User._meta.label_lower
_GIVE_ACCESS = [model._meta.label_lower for model in (Token, CalendarLink, AccessRequest, Block, Review)]
# A quote in a value is escaped, so only a field's name can match.
_RIGHTS_OF_USER = Q(
    *(Q(changes__contains=f'"{name}":[') for name in ("role", "party", "is_active", "blocked_for", "removed_at")),
    _connector=Q.OR,
)


def _visible_annotations() -> dict[str, Any]:
    """Return the annotations for the viewer.

    A DSO learns that another party acted, but not who did or from which file. Nor can it search for those.
    """
    dso_id = current_viewer().dso_id

    def own(name: str, otherwise: Any) -> Any:
        return F(name) if dso_id is None else Case(When(user_party_id=dso_id, then=F(name)), default=otherwise)

    return {
        "known_user": own("user_id", None),
        "known_file": own("file", Value("")),
        "kind": Case(
            When(action__in=SIGNING_IN, then=Value("sign_ins")),
            When(action=Action.DOWNLOAD, then=Value("downloads")),
            When(Q(subject_type__in=_GIVE_ACCESS) | Q(subject_type=_USER) & _RIGHTS_OF_USER, then=Value("rights")),
            When(Q(subject_type=InboxFile._meta.label_lower) | ~Q(known_file=""), then=Value("imports")),
            default=Value("changes"),
        ),
    } | search.names()


def _name_people(rows: list[Row]) -> None:
    users, parties = user_names(), {pk: name for pk, _code, name in visible_parties()}
    for row in rows:
        row["user"], row["party"] = users.get(row["user_id"], ""), parties.get(row["user_party_id"], "")
        row["person"] = users.get(row["record_id"], "") if row["type"] == _USER else ""
        row["changes"] = json.loads(row["changes"])
    disclose([(row["type"], row["changes"]) for row in rows])


def _known_people() -> QuerySet[Any]:
    """Return the users that the viewer may list anyway, or finds named in the trail."""
    known = Q(Exists(AuditEntry.objects.filter(user_id=OuterRef("pk"))))
    if current_viewer().is_admin:
        known = Q()
    elif manages_users(current_viewer()):
        known = managed_by_viewer() | known
    return User.objects.filter(known).order_by("name", "pk").values_list("pk", "name", "party__code")


def _people() -> dict[str, str]:
    return {str(pk): f"{name} ({party})" for pk, name, party in reuse(_known_people)}


def _not_offered() -> frozenset[str]:
    return _hidden_types(current_viewer(), switched_on())


@lru_cache(maxsize=256)
def _hidden_types(viewer: Viewer, on: frozenset[Process]) -> frozenset[str]:
    shown = {name for name, model in _TRACKED.items() if shows_model(model, on) and reads_about(viewer, name)}
    return frozenset(_TRACKED.keys() - shown)


def history_url(model: str, pk: int) -> str | None:
    offered = model in TYPES and model not in _not_offered()
    return f"{url('audit')}?type={model}&record_id={pk}" if offered else None


AUDIT_ROWS = RowSource(
    AuditEntry,
    same("id", "at", "user_party_id", "channel", "action", "label", "topic", "changes")
    | {"type": "subject_type", "record_id": "subject_id", "user_id": "known_user", "file": "known_file"},
    order=("-id",),
    finish=_name_people,
    annotations=_visible_annotations,
    reusable=True,
    tally=tallies.count,
)
AUDIT_SEARCH = ("label", "file", *search.NAMES)
AUDIT_FILTERS = (
    Filter("topic", say("History of"), hidden=True),
    Filter("kind", say("Kind"), choices=KINDS),
    Filter("user", say("Who"), "user_id", choices=_people, parse=whole_number),
    Filter("type", say("Record"), choices=TYPES, withheld=_not_offered),
    Filter("record_id", say("Number of the record"), parse=whole_number),
    Filter("action", say("Action"), choices=ACTIONS),
    Filter("channel", say("Through"), choices=CHANNELS),
    *Filter.days("at"),
)
