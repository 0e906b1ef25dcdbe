from django.contrib import admin

from compliance.models import Control, Cost, SeriesCheck, Technique
from core.parties.admin import ReadOnlyAdmin


def _show(model: type, *columns: str, search: str) -> None:
    admin.site.register(model, ReadOnlyAdmin, list_display=columns, search_fields=(search,))


_show(Technique, "name", "dso", "accuracy", "tso_recognised_on", "dso_recognised_on", search="name")
_show(Control, "meter", "date", "kind", "outcome", search="meter__serial")
_show(SeriesCheck, "station", "date", "verdict", "declared", search="station__code")
_show(Cost, "station", "date", "kind", "amount", "paid_by", search="station__code")
