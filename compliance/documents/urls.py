from django.urls import path

from compliance.documents import downloads, views

urlpatterns = [
    path("documents/", views.documents, name="documents"),
    path("parties/<str:code>/annex-1/", downloads.annex_1, name="annex-1"),
    path("parties/<str:code>/dossier/", downloads.dso_dossier, name="dso-dossier"),
    path("parties/<str:code>/archive/", downloads.dso_archive, name="dso-archive"),
    path("parties/<str:code>/labels/", downloads.dso_labels, name="dso-labels"),
    path("stations/<str:code>/dossier/", downloads.station_dossier, name="station-dossier"),
    path("stations/<str:code>/archive/", downloads.station_archive, name="station-archive"),
    path("stations/<str:code>/labels/", downloads.station_labels, name="station-labels"),
    path("meters/<int:pk>/label/", downloads.meter_label, name="meter-label"),
    path("instruments/<int:pk>/label/", downloads.instrument_label, name="instrument-label"),
]
