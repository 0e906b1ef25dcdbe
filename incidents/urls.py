from django.urls import path

from incidents.views import actions, incident, link, lists, report

urlpatterns = [
    path("incidents/", lists.incident_list, name="incidents"),
    path("incidents/report/", report.report_form, name="incident-report"),
    path("incidents/board/", incident.board, name="incident-board"),
    path("incidents/times/", lists.times_page, name="incident-times"),
    path("incidents/<int:pk>/", incident.incident_page, name="incident"),
    path("incidents/<int:pk>/pdf/", incident.incident_pdf, name="incident-pdf"),
    path("incidents/<int:pk>/acknowledge/", actions.acknowledge, name="incident-acknowledge"),
    path("incidents/<int:pk>/call/", actions.call_form, name="incident-call"),
    path("incidents/<int:pk>/note/", actions.note_form, name="incident-note"),
    path("incidents/<int:pk>/attach/", actions.attach_form, name="incident-attach"),
    path("incidents/<int:pk>/resolve/", actions.resolve_form, name="incident-resolve"),
    path("incidents/<int:pk>/close/", actions.close_form, name="incident-close"),
    path("incidents/<int:pk>/reopen/", actions.reopen_form, name="incident-reopen"),
    path("incident-attachments/<int:pk>/", incident.attachment_file, name="incident-attachment"),
    path("a/<slug:secret>/", link.link_page, name="incident-link"),
]
