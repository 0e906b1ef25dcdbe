"""The names that an audit entry is shown with but does not hold as text, as expressions to search in.

Each goes through a scoped manager, as the page does, so a search finds no name that the viewer is not shown.
"""

from typing import Any

from django.apps import apps
from django.db.models import Case, F, Func, JSONField, OuterRef, Q, QuerySet, Subquery, TextField, Value, When
from django.db.models.fields.json import KeyTextTransform, KeyTransform
from django.db.models.functions import Cast, Concat, NullIf
from django.db.models.lookups import Contains, Regex

from accounts.models import User
from core.audit.models import PersonalValue
from core.models import Tracked
from core.parties.models import Party

_TRACKED = [model for model in apps.get_models() if issubclass(model, Tracked)]
_WITH_PERSONAL_VALUES = [model._meta.label_lower for model in _TRACKED if model.personal_fields]
_WITH_PLAIN_NAME = [
    model._meta.label_lower
    for model in _TRACKED
    if "name" not in model.personal_fields and any(field.name == "name" for field in model._meta.fields)
]
_USER_FIELDS = "|".join(
    sorted({field.name for model in _TRACKED for field in model._meta.fields if field.related_model is User})
)

NAMES = ("who_name", "party_name", "person_name", "personal_values", "people_named", "old_name", "new_name")


class _Joined(Func):
    """Joins all values of a subquery into one text. It is not an `Aggregate`, which would add a GROUP BY."""

    function, output_field = "GROUP_CONCAT", TextField()

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, function="STRING_AGG", **context)


def names() -> dict[str, Any]:
    """Return the searchable names as annotations, for a query that has `known_user`."""
    changes = Cast(OuterRef("changes"), TextField())
    personal = PersonalValue.objects.filter(subject_id=OuterRef("subject_id"), subject_type=OuterRef("subject_type"))
    label = _text('"#', Cast("pk", TextField()), '"')
    in_a_users_field = _text(rf'"({_USER_FIELDS})":\[(null,|"#[0-9]+",)?', label)
    named = User.objects.filter(Contains(changes, label), Regex(changes, in_a_users_field))
    expressions = (
        _name_of(User, "known_user"),
        _name_of(Party, "user_party_id"),
        _only(Q(subject_type=User._meta.label_lower), _name_of(User, "subject_id")),
        _only(
            Q(subject_type__in=_WITH_PERSONAL_VALUES), _all(personal.filter(Contains(changes, F("digest"))), "value")
        ),
        _only(Q(changes__contains='"#'), _all(named, "name")),
        *map(_plain_name, ("0", "1")),
    )
    return dict(zip(NAMES, expressions, strict=True))


def _name_of(model: Any, column: str) -> Subquery:
    return Subquery(model.objects.filter(pk=OuterRef(column)).order_by().values("name"))


def _all(rows: QuerySet[Any], column: str) -> Subquery:
    return Subquery(rows.order_by().values(joined=_Joined(column, Value(" "))))


def _plain_name(side: str) -> Case:
    name = KeyTextTransform(side, KeyTransform("name", Cast("changes", JSONField())))
    # SQLite gives JSON's null as that word.
    return _only(Q(subject_type__in=_WITH_PLAIN_NAME), NullIf(name, Value("null"), output_field=TextField()))


def _only(condition: Q, text: Any) -> Case:
    return Case(When(condition, then=text), output_field=TextField())


def _text(*parts: Any) -> Concat:
    return Concat(*(Value(part) if isinstance(part, str) else part for part in parts), output_field=TextField())
