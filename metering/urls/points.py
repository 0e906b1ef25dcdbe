from django.urls import path

from metering import columns
from metering.views import points, points_access, points_linking

urlpatterns = [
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
]
