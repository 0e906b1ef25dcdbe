"""Turns recorded changes into text for a reader."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.apps import apps
from django.contrib.auth import get_user_model
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from common.messages import Translator
from common.rough_dates import from_written
from core.audit.models import PersonalValue
from core.database import filter_in
from core.edits import SECRET
from core.fields import ScaledDecimalField
from core.parties.models import Party
from core.reuse import once_per_request, reuse
from core.scope import current_viewer
from core.ui.i18n import display_value

Changes = Mapping[str, list[Any]]

# Labels for the details of an event, which are not fields of its subject.
_DETAILS = {
    "method": gettext_lazy("Method"),
    "cause": gettext_lazy("Cause"),
    "failures": gettext_lazy("Failed sign-ins"),
    "path": gettext_lazy("Address"),
    "reason": gettext_lazy("Reason"),
    "merged_into": gettext_lazy("Merged into"),
}
_CODES = {
    "method": {
        "sms": gettext_lazy("SMS"),
        "app": gettext_lazy("Authenticator app"),
        "recovery": gettext_lazy("Recovery code"),
    },
    "cause": {
        "unknown": gettext_lazy("Unknown address, or no password"),
        "password": gettext_lazy("Wrong password"),
        "code": gettext_lazy("Wrong code"),
        "expired": gettext_lazy("Expired password"),
        "locked": gettext_lazy("Locked"),
        "blocked": gettext_lazy("Blocked"),
        "undo": gettext_lazy("Import undone"),
    },
}


@dataclass(frozen=True, slots=True)
class FieldChange:
    label: str
    old: str
    new: str


def subject_name(subject_type: str, plural: bool = False) -> str:
    options = apps.get_model(subject_type)._meta
    return str(options.verbose_name_plural if plural else options.verbose_name)


@once_per_request
def user_names() -> dict[int, str]:
    return dict(reuse(_users))


def _users() -> models.QuerySet:
    return get_user_model()._default_manager.values_list("pk", "name")


@once_per_request
def visible_parties() -> list[tuple[int, str, str]]:
    """Return the id, code and name of each party that the viewer may know of."""
    return list(reuse(_parties))


def _parties() -> models.QuerySet:
    return Party.objects.values_list("pk", "code", "name")


def disclose(entries: list[tuple[str, dict[str, list[Any]]]]) -> None:
    """Put names and personal values back in these changes for the current viewer, and hide other DSOs' codes."""
    digests = [
        value["personal"]
        for _type, changes in entries
        for pair in changes.values()
        for value in pair
        if isinstance(value, dict)
    ]
    personal = (
        dict(filter_in(PersonalValue.objects.values_list("digest", "value"), "digest", digests)) if digests else {}
    )
    fields = [(_field(kind, name), pair) for kind, changes in entries for name, pair in changes.items()]
    user_model = get_user_model()
    if of_users := [pair for field, pair in fields if field and field.related_model is user_model]:
        people = {f"#{pk}": name for pk, name in user_names().items()}
        for pair in of_users:
            pair[:] = [label and people.get(label, _("Someone at another party")) for label in pair]
    of_parties = [pair for field, pair in fields if field and field.related_model is Party]
    if of_parties and not current_viewer().is_tso:
        codes = {code for _pk, code, _name in visible_parties()}
        for pair in of_parties:
            pair[:] = [code if code is None or code in codes else _("Another DSO") for code in pair]
    for pair in (pair for _own, pair in fields if digests):
        pair[:] = [personal.get(each["personal"], _("Erased")) if isinstance(each, dict) else each for each in pair]


def in_words(subject_type: str, changes: Changes, translator: Translator) -> list[FieldChange]:
    """Describe each change in the reader's language, in the order of the model's fields."""
    fields = [(name, _field(subject_type, name)) for name in changes]
    fields.sort(key=lambda each: each[1].creation_counter if each[1] else 0)
    return [
        FieldChange(
            display_value(field.verbose_name, translator),
            *(_shown(field, value, translator) for value in changes[name]),
        )
        if field
        else _detail(name, changes[name], translator)
        for name, field in fields
    ]


def _detail(name: str, pair: list[Any], translator: Translator) -> FieldChange:
    shown = (_shown(None, value, translator) for value in pair)
    return FieldChange(str(_DETAILS.get(name, name)), *(str(_CODES.get(name, {}).get(each, each)) for each in shown))


@lru_cache(maxsize=4096)
def _field(subject_type: str, name: str) -> Any:
    try:
        return apps.get_model(subject_type)._meta.get_field(name)
    except FieldDoesNotExist:
        return None


def _shown(field: Any, value: Any, translator: Translator) -> str:
    if value in (None, SECRET):
        return value or ""
    if isinstance(value, bool):
        return display_value(value, translator)
    if field and (in_language := getattr(field.model, "value_translators", {}).get(field.name)):
        return str(in_language(value, translator.language))
    if label := field and getattr(field.model, "value_labels", {}).get(field.name, {}).get(value):
        return display_value(label, translator)
    if field and field.choices:
        return display_value(dict(field.flatchoices).get(value, value), translator)
    if isinstance(field, models.DateTimeField):
        return display_value(datetime.fromisoformat(value), translator)
    if isinstance(field, models.DateField):
        return translator.value(from_written(value))
    if isinstance(field, ScaledDecimalField) or (isinstance(value, int) and value >= 10_000):
        return translator.value(Decimal(value))
    return str(value)
