from django.contrib import admin

from core.exchange.models import InboxFile
from core.parties.admin import ReadOnlyAdmin

admin.site.register(InboxFile, ReadOnlyAdmin, list_display=("name", "status", "received_at"), search_fields=("name",))
