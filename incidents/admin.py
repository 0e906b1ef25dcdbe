from django.contrib import admin

from core.parties.admin import ReadOnlyAdmin
from incidents.models import Incident


@admin.register(Incident)
class IncidentAdmin(ReadOnlyAdmin):
    list_display = ("id", "reported_at", "reporter", "category", "severity", "summary")
    list_filter = ("category", "severity")
    search_fields = ("summary",)
