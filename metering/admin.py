from django.contrib import admin

from core.parties.admin import ReadOnlyAdmin
from metering.models import AccessPoint, Point

admin.site.register(
    AccessPoint, ReadOnlyAdmin, list_display=("ean", "name", "dso", "commodity"), search_fields=("ean", "name")
)
admin.site.register(
    Point,
    ReadOnlyAdmin,
    list_display=("__str__", "sender", "station", "line", "access_point", "set_aside"),
    list_select_related=("sender", "station", "line__station", "access_point"),
    search_fields=("ean", "station_name", "node_name"),
)
