"""What planning holds about a user: planned work, and the link to a calendar feed."""

from typing import Any

from accounts.personal_data import Person, PersonalData, Removal, export_rows
from compliance.planning.models import CalendarLink, Plan
from core.ui.rows import Row
from core.writing import Batch


class PlanningData(PersonalData):
    models = (Plan, CalendarLink)

    def export(self, person: Person) -> dict[str, list[Row]]:
        links, plans = CalendarLink.objects.filter(user=person.user), Plan.objects.filter(person=person.user)
        return {
            "calendar_links": export_rows(links, "content", "language", "created_at"),
            "planned_work": export_rows(plans, "id", "kind", "date"),
        }

    def revoke_access(self, batch: Batch, person: Person) -> None:
        for link in CalendarLink.objects.filter(user=person.user):
            batch.delete(link)

    def hand_over(self, batch: Batch, removal: Removal) -> None:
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
