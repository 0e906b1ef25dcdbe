"""All that is held about one person, as one JSON document. Fields are picked by name, so no secret can slip in."""

import json
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q
from django.http import HttpResponse

from accounts.models import RecoveryCode, Token, User
from accounts.people.models import Block, PrivacyRequest
from accounts.people.traces import Traces
from common.dates import today
from compliance.planning.models import CalendarLink, Plan
from contacts.columns import CONTACTS
from core.audit.models import AuditEntry
from core.audit.reading import disclose
from core.models import Tracked
from core.ui.downloads import download

_ACCOUNT = ("id", "name", "email", "mobile", "language", "role", "last_login", "locked_until", "terms", "terms_at")
_MESSAGE = ("created_at", "medium", "address", "subject", "state")


def as_download(user: User) -> HttpResponse:
    text = json.dumps(held_about(user), cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)
    return download(text.encode(), f"my-data-{today()}.json", "application/json")


def held_about(user: User) -> dict[str, Any]:
    """In the person's own scope: work at a station that has gone to another DSO is that DSO's to see."""
    traces = Traces(user)
    account = {name: getattr(user, name) for name in _ACCOUNT} | {
        "party": user.party.code,
        "authenticator_app": bool(user.authenticator),
        "recovery_codes_left": RecoveryCode.objects.filter(user=user).count(),
        "earlier_details": {field: sorted(values) for field, values in traces.earlier.items()},
    }
    sheet_fields = [name for name in CONTACTS.by_name if name != "party"]
    return {
        "account": account,
        "tokens": _rows(Token.objects.filter(user=user), "name", "read_only", "created_at", "expires_on", "used_at"),
        "calendar_links": _rows(CalendarLink.objects.filter(user=user), "content", "language", "created_at"),
        "blocks": _rows(Block.objects.filter(user=user), "ground", "note", "at", "lifted_at"),
        "access_requests": _rows(traces.requests(), "name", "email", "mobile", "role", "received_on", "status"),
        "privacy_requests": _rows(PrivacyRequest.objects.filter(user=user), "kind", "text", "received_on", "answer"),
        "contact_sheet": [{name: getattr(each, name) for name in sheet_fields} for each in traces.contacts],
        "recorded_calls": _rows(traces.recorded_calls(), "service", "person", "phone"),
        "planned_work": _rows(Plan.objects.filter(person=user), "id", "kind", "date"),
        "visits": _rows(traces.visits(), "visitor", "mobile", "entered_at", "left_at"),
        "acknowledgements": _rows(traces.timeline(), "incident", "kind", "name", "at"),
        "acknowledgement_links": _rows(traces.links(), "email", "mobile", "expires_at"),
        "messages": _rows(traces.messages(), *_MESSAGE),
        "reminders": _rows(traces.reminders(), "item", "due", "sent_on"),
        "named_in": _records_naming(user),
        "audit_trail": _trail(user),
    }


def _rows(queryset: Any, *names: str) -> list[dict[str, Any]]:
    return list(queryset.order_by("pk").values(*names))


def _records_naming(user: User) -> dict[str, list[int]]:
    """Ids by model and field, from the registry, so that a new model joins by itself."""
    found = {}
    for relation in User._meta.get_fields(include_hidden=True):
        model: Any = relation.related_model
        if relation.auto_created and model and issubclass(model, Tracked):
            name = relation.remote_field.name  # type: ignore[union-attr]
            if ids := list(model.objects.filter(**{name: user}).order_by("pk").values_list("pk", flat=True)):
                found[f"{model._meta.label_lower}.{name}"] = ids
    return found


def _trail(user: User) -> list[dict[str, Any]]:
    """What the person did, and in full what was done to the account."""
    about = Q(subject_type=User._meta.label_lower, subject_id=user.pk)
    names = ("at", "channel", "action", "subject_type", "subject_id")
    on_account = _rows(AuditEntry.objects.filter(about), *names, "changes")
    for entry in on_account:
        entry["changes"] = json.loads(entry["changes"])
    disclose([(entry["subject_type"], entry["changes"]) for entry in on_account])
    done = _rows(AuditEntry.objects.filter(~about, user_id=user.pk), *names)
    return sorted(on_account + done, key=lambda entry: entry["at"])
