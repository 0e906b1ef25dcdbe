from django.urls import include, path

from portal.views import audit, dashboard, due, meter, records, register, search, station, work

urlpatterns = [
    path("", dashboard.dashboard, name="dashboard"),
    path("due/", due.due_list, name="due"),
    path("missing/", due.missing_facts, name="missing"),
    path("warnings/", due.warnings, name="warnings"),
    path("stations/", register.stations, name="stations"),
    path("stations/<str:code>/", station.station_page, name="station"),
    path("meters/", register.meters, name="meters"),
    path("meters/<int:pk>/", meter.meter_page, name="meter"),
    path("spares/", register.spares, name="spares"),
    path("controls/", work.controls, name="controls"),
    path("series-checks/", work.series_checks, name="series-checks"),
    path("costs/", work.costs, name="costs"),
    path("techniques/", work.techniques, name="techniques"),
    path("meter-types/", work.meter_types, name="meter-types"),
    path("cases/", records.cases, name="cases"),
    path("reports/", records.reports, name="reports"),
    path("", include("portal.mending.urls")),
    path("", include("portal.public.urls")),
    path("search/", search.search, name="search"),
    path("audit/", audit.audit_trail, name="audit"),
]
