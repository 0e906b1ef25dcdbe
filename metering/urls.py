from functools import partial

from django.urls import path

from metering import columns
from metering.data.subjects import SubjectKind
from metering.views import access_points, flags, linking, points, sequences
from metering.views.data import lists, page

_PATHS = {
    SubjectKind.GOS: "metering/gos/<int:pk>/",
    SubjectKind.STATION: "metering/stations/<str:code>/",
    SubjectKind.NODE: "metering/nodes/<int:pk>/",
    SubjectKind.LINE: "metering/lines/<int:pk>/",
    SubjectKind.ACCESS_POINT: "metering/access-points/<int:pk>/",
    SubjectKind.POINT: "metering/points/<int:pk>/",
}

urlpatterns = [
    path("metering/", lists.index, name="metering"),
    *(path(start, partial(page.page, kind=kind), name=f"{kind}-data") for kind, start in _PATHS.items()),
    *(path(f"{start}files/", partial(lists.files, kind=kind), name=f"{kind}-files") for kind, start in _PATHS.items()),
    *(
        path(f"{_PATHS[kind]}totals/", partial(lists.totals, kind=kind), name=f"{kind}-totals")
        for kind in (SubjectKind.ACCESS_POINT, SubjectKind.POINT)
    ),
    path("metering/flags/", flags.flag_list, name="flags"),
    path("metering/waiting/", points.point_list, {"state": columns.WAITING}, name="waiting-points"),
    path("metering/linked/", points.point_list, {"state": columns.LINKED}, name="linked-points"),
    path("metering/set-aside/", points.point_list, {"state": columns.SET_ASIDE}, name="set-aside-points"),
    path("metering/waiting/access-points/", linking.add_as_access_points, name="points-as-access-points"),
    path("metering/points/<int:pk>/link/", linking.link_to_station, name="point-link"),
    path("metering/points/<int:pk>/access-point/", linking.link_to_access_point, name="point-link-access-point"),
    path("metering/points/<int:pk>/unlink/", linking.unlink, name="point-unlink"),
    path("metering/points/<int:pk>/set-aside/", linking.set_aside, name="point-set-aside"),
    path("metering/access-points/", access_points.access_points, name="access-points"),
    path("metering/access-points/add/", access_points.edit, name="access-point-add"),
    path("metering/access-points/<int:pk>/edit/", access_points.edit, name="access-point-edit"),
    path("metering/access-points/<int:pk>/delete/", access_points.delete, name="access-point-delete"),
    path("metering/sequence-gaps/", sequences.gaps, name="sequence-gaps"),
]
