from django.contrib import admin

from compliance.agreements.models import AnnexVersion, Recompression
from core.parties.admin import ReadOnlyAdmin

admin.site.register(AnnexVersion, ReadOnlyAdmin, list_display=("dso", "annex", "edition", "in_force_on", "name"))
admin.site.register(Recompression, ReadOnlyAdmin, list_display=("station", "in_service_on"))
