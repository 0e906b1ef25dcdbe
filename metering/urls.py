from functools import partial

from django.urls import path

from metering import columns
from metering.data.subjects import SubjectKind
from metering.views import data, data_lists, flags, points, points_access, points_linking, sequences

_PATHS = {
    SubjectKind.GOS: "metering/gos/<int:pk>/",
    SubjectKind.STATION: "metering/stations/<str:code>/",
    SubjectKind.NODE: "metering/nodes/<int:pk>/",
    SubjectKind.LINE: "metering/lines/<int:pk>/",
    SubjectKind.ACCESS_POINT: "metering/access-points/<int:pk>/",
    SubjectKind.POINT: "metering/points/<int:pk>/",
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
        for kind in (SubjectKind.ACCESS_POINT, SubjectKind.POINT)
    ),
    path("metering/flags/", flags.flag_list, name="flags"),
    path("metering/waiting/", points.point_list, {"state": columns.WAITING}, name="waiting-points"),
    path("metering/linked/", points.point_list, {"state": columns.LINKED}, name="linked-points"),
    path("metering/set-aside/", points.point_list, {"state": columns.SET_ASIDE}, name="set-aside-points"),
    path("metering/waiting/access-points/", points_linking.add_as_access_points, name="points-as-access-points"),
    path("metering/points/<int:pk>/link/", points_linking.link_to_station, name="point-link"),
    path("metering/points/<int:pk>/access-point/", points_linking.link_to_access_point, name="point-link-access-point"),
    path("metering/points/<int:pk>/unlink/", points_linking.unlink, name="point-unlink"),
    path("metering/points/<int:pk>/set-aside/", points_linking.set_aside, name="point-set-aside"),
    path("metering/access-points/", points_access.access_points, name="access-points"),
    path("metering/access-points/add/", points_access.edit, name="access-point-add"),
    path("metering/access-points/<int:pk>/edit/", points_access.edit, name="access-point-edit"),
    path("metering/access-points/<int:pk>/delete/", points_access.delete, name="access-point-delete"),
    path("metering/sequence-gaps/", sequences.gaps, name="sequence-gaps"),
]
