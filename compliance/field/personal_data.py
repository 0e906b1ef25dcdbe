"""What the work in the field holds about a user: which entries their phone has delivered."""

from accounts.personal_data import Person, PersonalData, Removal, export_rows
from compliance.field.models import Delivery
from core.ui.rows import Row


class FieldData(PersonalData):
    models = (Delivery,)

    def export(self, person: Person) -> dict[str, list[Row]]:
        return {"sent_from_a_phone": export_rows(Delivery.objects.filter(user=person.user), "at", "form", "page")}

    def erase(self, removal: Removal) -> None:
        Delivery.objects.filter(user=removal.person.user).delete()


PERSONAL_DATA = FieldData()
