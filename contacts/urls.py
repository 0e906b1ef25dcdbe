from django.urls import path

from contacts import documents
from contacts.models import Contact, RecordedCall
from contacts.views import forms, sheets

_SHEET = "contact-sheets/<str:code>"

urlpatterns = [
    path("contact-sheets/", sheets.overview, name="contact-sheets"),
    path(f"{_SHEET}/", sheets.sheet_page, name="contact-sheet"),
    path(f"{_SHEET}/confirm/", sheets.confirm, name="contact-sheet-confirm"),
    path(f"{_SHEET}/pdf/", sheets.download, {"write": documents.as_pdf}, name="contact-sheet-pdf"),
    path(f"{_SHEET}/vcard/", sheets.download, {"write": documents.as_vcard}, name="contact-sheet-vcard"),
    path(f"{_SHEET}/xlsx/", sheets.download, {"write": documents.as_workbook}, name="contact-sheet-xlsx"),
    path(f"{_SHEET}/invoicing/", forms.edit_invoicing, name="contact-sheet-invoicing"),
    path(f"{_SHEET}/contacts/add/", forms.add_contact, name="contact-add"),
    path(f"{_SHEET}/recorded-calls/add/", forms.add_call, name="recorded-call-add"),
    path("contacts/", sheets.contact_list, name="contacts"),
    path("contacts/template/", sheets.template, name="contacts-template"),
    path("contacts/<int:pk>/", forms.edit_contact, name="contact-edit"),
    path("contacts/<int:pk>/delete/", forms.delete, {"model": Contact}, name="contact-delete"),
    path("recorded-calls/<int:pk>/", forms.edit_call, name="recorded-call-edit"),
    path("recorded-calls/<int:pk>/delete/", forms.delete, {"model": RecordedCall}, name="recorded-call-delete"),
]
