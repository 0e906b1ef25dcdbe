from django.contrib import admin

from incidents.models import Incident
from parties.admin import ReadOnlyAdmin


@admin.register(Incident)
class IncidentAdmin(ReadOnlyAdmin):
    list_display = ("id", "reported_at", "reporter", "category", "severity", "summary")
    list_filter = ("category", "severity")
    search_fields = ("summary",)
