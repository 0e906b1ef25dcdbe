from django.contrib import admin

from accounts.helpdesk.models import Announcement, ClosingDay
from core.parties.admin import ReadOnlyAdmin

admin.site.register(ClosingDay, ReadOnlyAdmin, list_display=("date", "reason"))
admin.site.register(Announcement, ReadOnlyAdmin, list_display=("id", "kind", "starts_at", "ends_at", "is_public"))
