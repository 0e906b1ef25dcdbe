"""What visits and notices hold about a user: a visitor's name and number, and who coordinates or leads work."""

from django.db.models import QuerySet, Value
from django.db.models.functions import Replace

from accounts.personal_data import (
    NEXT_VERSION,
    Person,
    PersonalData,
    Removal,
    audit_values,
    blank_messages,
    export_rows,
)
from core.notifications.models import Outgoing
from core.parties.columns import DSO, TSO
from core.ui.rows import Row
from operations.models import Notice, Visit


class OperationsData(PersonalData):
    models = (Notice, Visit)

    def export(self, person: Person) -> dict[str, list[Row]]:
        return {"visits": export_rows(_visits(person), "visitor", "mobile", "entered_at", "left_at")}

    def erase(self, removal: Removal) -> None:
        person = removal.person
        blank_messages(Outgoing.objects.filter(topic__in=[visit.topic for visit in _visits(person)]))
        _visits(person).update(visitor=removal.pseudonym, mobile="", **NEXT_VERSION)
        for field, notices in _notices_by_field(person).items():
            _erase_in_notices(list(notices), field, removal)


def _visits(person: Person) -> QuerySet[Visit]:
    visits = Visit.objects.filter(visitor__in=person.names)
    if person.user.party.role == TSO:
        return visits.filter(sender=TSO)
    return visits.filter(sender=DSO, dso=person.party_id)


def _notices_by_field(person: Person) -> dict[str, QuerySet[Notice]]:
    """Return the notices that name the person, by the field that holds the name."""
    side = person.user.party.role
    own = Notice.objects.all() if side == TSO else Notice.objects.filter(dso=person.party_id)
    return {
        "coordinator_name": own.filter(coordinator=side, coordinator_name__in=person.names),
        f"{side}_leader": own.filter(**{f"{side}_leader__in": person.names}),
    }


def _erase_in_notices(notices: list[Notice], field: str, removal: Removal) -> None:
    ids, names = [each.pk for each in notices], removal.person.names
    Notice.objects.filter(pk__in=ids).update(**{field: removal.pseudonym}, **NEXT_VERSION)
    audit_values(Notice, ids).filter(value__in=names).delete()
    messages = Outgoing.objects.filter(topic__in=[each.topic for each in notices])
    for name in names:
        messages.update(body=Replace("body", Value(name), Value(removal.pseudonym)))


PERSONAL_DATA = OperationsData()
