"""What agreeing holds about a user: their name as a party's person, on plans and in the e-mails about them."""

from django.db.models import Q, QuerySet, Value
from django.db.models.functions import Replace

from accounts.personal_data import NEXT_VERSION, Person, PersonalData, Removal, audit_values, export_rows
from compliance.planning.agreeing.emails import TOPIC
from compliance.planning.agreeing.visits import visits_of
from compliance.planning.agreeing.wording import person_label
from compliance.planning.models import Invitation, Plan
from core.notifications.models import Outgoing
from core.parties.columns import DSO, TSO
from core.ui.rows import Row
from operations.models import Notice


class AgreeingData(PersonalData):
    models = (Invitation,)

    def export(self, person: Person) -> dict[str, list[Row]]:
        return {"agreed_work": export_rows(_named_in(person), "id", "kind", "date", "counterpart")}

    def erase(self, removal: Removal) -> None:
        person = removal.person
        ids = list(_named_in(person).values_list("pk", flat=True))
        Plan.objects.filter(pk__in=ids).update(counterpart=removal.pseudonym, **NEXT_VERSION)
        _keep_invitations_current(ids)
        # A notice's history also names those who were its person earlier.
        ours = Q() if person.user.party.role == TSO else Q(dso=person.party_id)
        notices = Notice.objects.filter(ours, of_visit=True).values_list("pk", flat=True)
        audit_values(Notice, notices).filter(value__in=person.names).delete()
        party = person.user.party.name
        for name in person.names:
            old, new = person_label(name, party), person_label(removal.pseudonym, party)
            texts = {field: Replace(field, Value(old), Value(new)) for field in ("body", "events")}
            Outgoing.objects.filter(topic=TOPIC, body__contains=old).update(**texts)


def _named_in(person: Person) -> QuerySet[Plan]:
    is_tso = person.user.party.role == TSO
    answered = Q(person__party__role=DSO) if is_tso else Q(person__party__role=TSO, with_dso=person.party_id)
    return Plan.objects.filter(answered, counterpart__in=person.names)


def _keep_invitations_current(ids: list[int]) -> None:
    """A pseudonym is no news, so it must not cause an e-mail at the station's next change."""
    for visit in visits_of(Plan.objects.filter(pk__in=ids).select_related("station", "person")):
        for invitation in Invitation.objects.filter(station=visit.station, date=visit.date, person=visit.person):
            invitation.plans |= {pk: digest for pk, digest in visit.digests.items() if pk in invitation.plans}
            invitation.save(update_fields=["plans"])


PERSONAL_DATA = AgreeingData()
