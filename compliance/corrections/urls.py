from django.urls import path

from compliance.corrections import views

urlpatterns = [
    path("meters/<int:pk>/edit/", views.edit_meter, name="meter-edit"),
    path("placements/<int:pk>/edit/", views.edit_placement, name="placement-edit"),
    path("placements/<int:pk>/undo/", views.undo, name="placement-undo"),
    path("stations/<str:code>/remove/", views.remove_station, name="station-remove"),
    path("lines/<int:pk>/remove/", views.remove_line, name="line-remove"),
    path("meters/<int:pk>/remove/", views.remove_meter, name="meter-remove"),
    path("instruments/<int:pk>/remove/", views.remove_instrument, name="instrument-remove"),
]
