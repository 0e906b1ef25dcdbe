from django.contrib import admin

from compliance.proposals.models import Proposal
from core.parties.admin import ReadOnlyAdmin

admin.site.register(
    Proposal, ReadOnlyAdmin, list_display=("id", "station", "dso", "summary", "state"), search_fields=("station__code",)
)
