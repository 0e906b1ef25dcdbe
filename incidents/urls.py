from django.urls import path

from incidents.views import incident, link, lists

urlpatterns = [
    path("incidents/", lists.incident_list, name="incidents"),
    path("incidents/report/", lists.incident_list, name="incident-report"),
    path("incidents/<int:pk>/", incident.incident_page, name="incident"),
    path("a/<slug:secret>/", link.link_page, name="incident-link"),
]
