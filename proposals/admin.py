from django.contrib import admin

from parties.admin import ReadOnlyAdmin
from proposals.models import Proposal

admin.site.register(
    Proposal, ReadOnlyAdmin, list_display=("id", "station", "dso", "summary", "state"), search_fields=("station__code",)
)
