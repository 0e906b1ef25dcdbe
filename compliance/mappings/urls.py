from django.urls import path

from compliance.mappings import views

urlpatterns = [
    path("files/<int:pk>/mapping/", views.map_file, name="file-mapping"),
    path("files/<int:pk>/mapping.json", views.mapping_of_file, name="file-mapping-download"),
    path("mappings/", views.mappings, name="mappings"),
    path("mappings/<int:pk>.json", views.saved_mapping, name="mapping-download"),
    path("mappings/<int:pk>/delete/", views.forget_mapping, name="mapping-delete"),
]
