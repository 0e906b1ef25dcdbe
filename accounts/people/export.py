"""The "my data" download: all that is held about one person, as one JSON document."""

import json
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q
from django.http import HttpResponse

from accounts.models import RecoveryCode, Token, User
from accounts.people.models import Block, PrivacyRequest
from accounts.people.queries import access_requests_for, messages_to, reminders_to
from accounts.personal_data import Person, declarations, export_rows
from common.dates import today
from core.audit.display import disclose
from core.audit.models import AuditEntry
from core.models import Tracked
from core.ui.downloads import download

# Fields are listed by name, so that no secret gets in.
_ACCOUNT = ("id", "name", "email", "mobile", "language", "role", "last_login", "locked_until", "terms", "terms_at")
_MESSAGE = ("created_at", "medium", "address", "subject", "state")
# The document starts with these sections, in this order. Any other follows them.
_SECTIONS = (
    *("account", "tokens", "calendar_links", "blocks", "access_requests", "privacy_requests", "contact_sheet"),
    *("recorded_calls", "planned_work", "visits", "acknowledgements", "acknowledgement_links"),
)


def as_download(user: User) -> HttpResponse:
    text = json.dumps(collect(user), cls=DjangoJSONEncoder, ensure_ascii=False, indent=2)
    return download(text.encode(), f"my-data-{today()}.json", "application/json")


def collect(user: User) -> dict[str, Any]:
    """Collect the document in the person's own scope, which leaves out work at a station that went to another DSO."""
    person = Person(user)
    account = {name: getattr(user, name) for name in _ACCOUNT} | {
        "party": user.party.code,
        "authenticator_app": bool(user.authenticator),
        "recovery_codes_left": RecoveryCode.objects.filter(user=user).count(),
        "earlier_details": {field: sorted(values) for field, values in person.earlier.items()},
    }
    requests, privacy = access_requests_for(person), PrivacyRequest.objects.filter(user=user)
    document: dict[str, Any] = dict.fromkeys(_SECTIONS) | {
        "account": account,
        "tokens": export_rows(
            Token.objects.filter(user=user), "name", "read_only", "created_at", "expires_on", "used_at"
        ),
        "blocks": export_rows(Block.objects.filter(user=user), "ground", "note", "at", "lifted_at"),
        "access_requests": export_rows(requests, "name", "email", "mobile", "role", "received_on", "status"),
        "privacy_requests": export_rows(privacy, "kind", "text", "received_on", "answer"),
        "messages": export_rows(messages_to(person), *_MESSAGE),
        "reminders": export_rows(reminders_to(person), "item", "due", "sent_on"),
        "named_in": _records_naming(user),
        "audit_trail": _audit_trail(user),
    }
    for app in declarations():
        document |= app.export(person)
    return document


def _records_naming(user: User) -> dict[str, list[int]]:
    """Return the ids of the rows that refer to the user, by model and field. This finds new models too."""
    found = {}
    for relation in User._meta.get_fields(include_hidden=True):
        model: Any = relation.related_model
        if relation.auto_created and model and issubclass(model, Tracked):
            name = relation.remote_field.name  # type: ignore[union-attr]
            if ids := list(model.objects.filter(**{name: user}).order_by("pk").values_list("pk", flat=True)):
                found[f"{model._meta.label_lower}.{name}"] = ids
    return found


def _audit_trail(user: User) -> list[dict[str, Any]]:
    """Return what the person did and, with the changed values, what was done to the account."""
    about = Q(subject_type=User._meta.label_lower, subject_id=user.pk)
    names = ("at", "channel", "action", "subject_type", "subject_id")
    on_account = export_rows(AuditEntry.objects.filter(about), *names, "changes")
    for entry in on_account:
        entry["changes"] = json.loads(entry["changes"])
    disclose([(entry["subject_type"], entry["changes"]) for entry in on_account])
    done = export_rows(AuditEntry.objects.filter(~about, user_id=user.pk), *names)
    return sorted(on_account + done, key=lambda entry: entry["at"])
