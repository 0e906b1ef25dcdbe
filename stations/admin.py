from django.contrib import admin

from core.parties.admin import ReadOnlyAdmin
from stations.models import Change, CustomField, CustomValue, Gos, Line, Meter, Placement, Station, Volume


@admin.register(Station)
class StationAdmin(ReadOnlyAdmin):
    list_display = ("code", "name", "current_dso", "current_series", "current_gos", "closed_on")
    list_select_related = ("current_dso", "current_gos")
    search_fields = ("code", "name", "ean")
    ordering = ("code",)


admin.site.register(Gos, ReadOnlyAdmin, list_display=("name", "ean"), search_fields=("name", "ean"))
admin.site.register(
    Meter, ReadOnlyAdmin, list_display=("serial", "make", "model", "year_built"), search_fields=("serial",)
)
admin.site.register(
    [Change, Line, Placement, Volume], ReadOnlyAdmin, list_select_related=True, search_fields=("station__code",)
)
admin.site.register(CustomField, ReadOnlyAdmin, list_display=("name", "party", "of", "type", "shared"))
admin.site.register(CustomValue, ReadOnlyAdmin, list_select_related=("field", "station", "meter"))
