from django.urls import path

from compliance.agreements.views import forms, pages, recompression

urlpatterns = [
    path("agreements/", pages.agreement_list, name="agreements"),
    path("agreements/<str:code>/", pages.agreement_page, name="agreement"),
    path("agreements/<str:code>/edit/", forms.edit_agreement, name="agreement-edit"),
    path("agreements/<str:code>/pdf/", pages.inventory_download, name="agreement-inventory"),
    path("agreements/<str:code>/versions/add/", forms.add_version, name="annex-version-add"),
    path("annex-versions/<int:pk>/", forms.edit_version, name="annex-version-edit"),
    path("annex-versions/<int:pk>/file/", pages.signed_file, name="annex-version-file"),
    path("annex-versions/<int:pk>/delete/", forms.delete_version, name="annex-version-delete"),
    path("stations/<str:code>/recompression/", recompression.installation_page, name="recompression"),
    path("stations/<str:code>/recompression/edit/", recompression.installation_form, name="recompression-edit"),
    path("recompressions/<int:pk>/delete/", recompression.delete_installation, name="recompression-delete"),
    path("recompressions/<int:pk>/attach/", recompression.add_document, name="recompression-attach"),
    path("recompression-documents/<int:pk>/", recompression.document, name="recompression-document"),
    path(
        "recompression-documents/<int:pk>/delete/", recompression.delete_document, name="recompression-document-delete"
    ),
]
