"""What the report holds about a user: the wish to get it by e-mail. A successor does not inherit that."""

from accounts.personal_data import Person, PersonalData, Removal, export_rows
from citygate.portal.report.models import Subscription
from core.ui.rows import Row
from core.writing import Batch


class ReportData(PersonalData):
    models = (Subscription,)

    def export(self, person: Person) -> dict[str, list[Row]]:
        return {"monthly_report": export_rows(Subscription.objects.filter(user=person.user), "next_month")}

    def hand_over(self, batch: Batch, removal: Removal) -> None:
        for subscription in Subscription.objects.filter(user=removal.person.user):
            batch.delete(subscription)


PERSONAL_DATA = ReportData()
