"""What agreeing holds about a user: their name as a party's person, on plans and in the e-mails about them."""

import json

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Replace

from accounts.personal_data import NEXT_VERSION, Person, PersonalData, Removal, audit_values, export_rows
from common.dates import today
from compliance.planning.agreeing.emails import TOPIC
from compliance.planning.agreeing.people import named
from compliance.planning.agreeing.wording import person_label
from compliance.planning.models import Invitation, Plan
from core.notifications.models import Outgoing
from core.parties.columns import DSO, TSO
from core.ui.rows import Row
from core.writing import Batch
from operations.models import Notice


class AgreeingData(PersonalData):
    models = (Invitation,)

    def export(self, person: Person) -> dict[str, list[Row]]:
        return {"agreed_work": export_rows(_named_in(person), "id", "kind", "date", "counterpart")}

    def hand_over(self, batch: Batch, removal: Removal) -> None:
        for plan in _named_in(removal.person).filter(Q(date__gte=today()) | ~Q(awaits="")):
            batch.save(Plan, plan, named(removal.successor))

    def erase(self, removal: Removal) -> None:
        person = removal.person
        _named_in(person).update(counterpart=removal.pseudonym, **NEXT_VERSION)
        # A notice's history also names those who were its person earlier.
        ours = Q() if person.user.party.role == TSO else Q(dso=person.party_id)
        notices = Notice.objects.filter(ours, of_visit=True).values_list("pk", flat=True)
        audit_values(Notice, notices).filter(value__in=person.names).delete()
        party = person.user.party.name
        for name in person.names:
            old, new = person_label(name, party), person_label(removal.pseudonym, party)
            Outgoing.objects.filter(topic=TOPIC, body__contains=old).update(
                body=Replace("body", Value(old), Value(new)),
                events=Replace("events", Value(_in_json(old)), Value(_in_json(new))),
            )


def _named_in(person: Person) -> QuerySet[Plan]:
    is_tso = person.user.party.role == TSO
    answered = Q(person__party__role=DSO) if is_tso else Q(person__party__role=TSO, with_dso=person.party_id)
    return Plan.objects.filter(Q(attendee=person.user) | Q(answered, attendee=None, counterpart__in=person.names))


def _in_json(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)[1:-1]


PERSONAL_DATA = AgreeingData()
