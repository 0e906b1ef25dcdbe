from django.urls import path

from stations.custom_fields import views as custom_fields
from stations.files import views as files
from stations.views import meters, stations, suggestions

# Adding is under `new/`, as any word after `stations/` could be a station's code.
urlpatterns = [
    path("search/stations/", suggestions.station_suggestions, name="station-suggestions"),
    path("new/station/", stations.add_station, name="station-add"),
    path("stations/<str:code>/edit/", stations.edit_station, name="station-edit"),
    path("stations/<str:code>/new/change/", stations.change_form, name="change-add"),
    path("changes/<int:pk>/edit/", stations.change_form, name="change-edit"),
    path("changes/<int:pk>/delete/", stations.delete_change, name="change-delete"),
    path("stations/<str:code>/new/volume/", stations.volume_form, name="volume-add"),
    path("volumes/<int:pk>/edit/", stations.volume_form, name="volume-edit"),
    path("volumes/<int:pk>/delete/", stations.delete_volume, name="volume-delete"),
    path("stations/<str:code>/new/line/", meters.line_form, name="line-add"),
    path("lines/<int:pk>/edit/", meters.line_form, name="line-edit"),
    path("new/meter/", meters.add_meter, name="meter-add"),
    path("stations/<str:code>/new/file/", files.file_form, name="station-file-add"),
    path("station-files/<int:pk>/", files.content, name="station-file"),
    path("station-files/<int:pk>/picture/", files.picture, name="station-file-picture"),
    path("station-files/<int:pk>/edit/", files.file_form, name="station-file-edit"),
    path("station-files/<int:pk>/delete/", files.delete, name="station-file-delete"),
    path("placements/<int:pk>/delete/", meters.delete_placement, name="placement-delete"),
    path("custom-fields/", custom_fields.field_list, name="custom-fields"),
    path("custom-fields/add/", custom_fields.field_form, name="custom-field-add"),
    path("custom-fields/<int:pk>/edit/", custom_fields.field_form, name="custom-field-edit"),
    path("custom-fields/<int:pk>/delete/", custom_fields.delete_field, name="custom-field-delete"),
]
