from django.urls import path

from citygate.portal.station import overview, tabs

urlpatterns = [
    path("stations/<str:code>/", overview.overview, name="station"),
    path("stations/<str:code>/due/", tabs.due, name="station-due"),
    path("stations/<str:code>/work/", tabs.work, name="station-work"),
    path("stations/<str:code>/metering/", tabs.metering, name="station-metering"),
    path("stations/<str:code>/costs/", tabs.costs, name="station-costs"),
    path("stations/<str:code>/details/", tabs.details, name="station-details"),
]
