from django.contrib import admin

from core.parties.admin import ReadOnlyAdmin
from operations.models import Inspection, Notice, OfftakeForecast, Scheme, Visit

for model, fields in {
    Notice: ("kind", "starts_at", "state"),
    Visit: ("visitor", "entered_at", "left_at"),
    Scheme: ("mop", "top", "mip"),
    OfftakeForecast: ("year", "peak"),
    Inspection: ("title", "due"),
}.items():
    admin.site.register(model, ReadOnlyAdmin, list_display=("id", "station", *fields), search_fields=("station__code",))
