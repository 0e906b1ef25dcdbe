from django.urls import path

from compliance.planning.runs import views

urlpatterns = [
    path("planning-runs/", views.run_list, name="planning-runs"),
    path("planning-runs/<int:pk>/", views.run_page, name="planning-run"),
    path("planning-runs/<int:pk>/work/", views.result_list, {"part": "work"}, name="planning-run-work"),
    path("planning-runs/<int:pk>/trips/", views.result_list, {"part": "trips"}, name="planning-run-trips"),
    path("planning-runs/<int:pk>/unplaced/", views.result_list, {"part": "unplaced"}, name="planning-run-unplaced"),
    path("planning-runs/<int:pk>/store/", views.store_run, name="planning-run-store"),
    path("planning-runs/<int:pk>/undo/", views.undo_run, name="planning-run-undo"),
    path("planning-runs/<int:pk>/delete/", views.delete_run, name="planning-run-delete"),
]
