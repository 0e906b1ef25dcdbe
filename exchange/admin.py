from django.contrib import admin

from exchange.models import InboxFile
from parties.admin import ReadOnlyAdmin

admin.site.register(InboxFile, ReadOnlyAdmin, list_display=("name", "status", "received_at"), search_fields=("name",))
