from django.urls import path

from compliance.field import views

urlpatterns = [
    path("my-day/", views.my_day, name="my-day"),
    path("my-day/offline/", views.offline_page, name="my-day-offline"),
    path("my-day/copy/", views.copy, name="my-day-copy"),
    path("my-day/entries/", views.entries, name="my-day-entries"),
    path("my-day/revoked/", views.revoked, name="my-day-revoked"),
    # A service worker covers only the addresses beside and below its own.
    path("service-worker.js", views.service_worker, name="service-worker"),
    path("plans/<int:pk>/sheet/pdf/", views.sheet, name="visit-sheet"),
]
