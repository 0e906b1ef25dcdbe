"""What planning holds about a user: planned work, a base and absences, and the link to a calendar feed."""

from typing import Any

from accounts.personal_data import Person, PersonalData, Removal, export_rows
from compliance.planning.crew.services import delete_technician
from compliance.planning.models import Absence, CalendarLink, Plan, Run, Technician
from core.ui.rows import Row
from core.writing import Batch


class PlanningData(PersonalData):
    models = (Plan, CalendarLink, Technician, Absence, Run)

    def export(self, person: Person) -> dict[str, list[Row]]:
        links, plans = CalendarLink.objects.filter(user=person.user), Plan.objects.filter(person=person.user)
        bases = Technician.objects.filter(user=person.user)
        absences = Absence.objects.filter(technician__user=person.user)
        return {
            "technician": export_rows(bases, "base", "latitude", "longitude", "regions"),
            "absences": export_rows(absences, "first", "last"),
            "calendar_links": export_rows(links, "content", "language", "created_at"),
            "planned_work": export_rows(plans, "id", "kind", "date"),
        }

    def revoke_access(self, batch: Batch, person: Person) -> None:
        for link in CalendarLink.objects.filter(user=person.user):
            batch.delete(link)

    def hand_over(self, batch: Batch, removal: Removal) -> None:
        for technician in Technician._base_manager.filter(user=removal.person.user):
            delete_technician(batch, technician)
        if removal.successor:
            for plan in Plan.objects.filter(person=removal.person.user):
                batch.save(Plan, plan, {"person": removal.successor})

    def responsibilities(self, person: Person) -> dict[str, list[Any]]:
        return {"plans": list(Plan.objects.filter(person=person.user))}

    def annotate_access(self, users: list[Row]) -> None:
        linked = set(CalendarLink.objects.filter(user__in=[row["id"] for row in users]).values_list("user", flat=True))
        for row in users:
            row["calendar_link"] = row["id"] in linked


PERSONAL_DATA = PlanningData()
