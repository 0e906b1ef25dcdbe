from django.urls import path

from core.exchange import views
from core.exchange.file_page import act_on_file, file_page
from core.exchange.undo.views import undo_page

urlpatterns = [
    path("files/", views.files, name="files"),
    path("files/upload/", views.upload, name="file-upload"),
    path("files/<int:pk>/", file_page, name="file"),
    path("files/<int:pk>/act/", act_on_file, name="file-act"),
    path("files/<int:pk>/original/", views.original, name="file-original"),
    path("files/<int:pk>/rest.xlsx", views.rest, name="file-rest"),
    path("files/<int:pk>/undo/", undo_page, name="file-undo"),
]
