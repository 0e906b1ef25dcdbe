from functools import partial

from django.urls import path

from metering.data.subjects import Kind
from metering.views import data, data_lists

_PATHS = {
    Kind.GOS: "metering/gos/<int:pk>/",
    Kind.STATION: "metering/stations/<str:code>/",
    Kind.NODE: "metering/nodes/<int:pk>/",
    Kind.LINE: "metering/lines/<int:pk>/",
    Kind.ACCESS_POINT: "metering/access-points/<int:pk>/",
    Kind.POINT: "metering/points/<int:pk>/",
}

urlpatterns = [
    path("metering/", data_lists.index, name="metering"),
    *(path(start, partial(data.page, kind=kind), name=f"{kind}-data") for kind, start in _PATHS.items()),
    *(
        path(f"{start}files/", partial(data_lists.files, kind=kind), name=f"{kind}-files")
        for kind, start in _PATHS.items()
    ),
    *(
        path(f"{_PATHS[kind]}totals/", partial(data_lists.totals, kind=kind), name=f"{kind}-totals")
        for kind in (Kind.ACCESS_POINT, Kind.POINT)
    ),
]
