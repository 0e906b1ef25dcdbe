from django.urls import include, path

from citygate.portal.glossary.views import glossary
from citygate.portal.views import audit, due, share

urlpatterns = [
    path("", include("citygate.portal.today.urls")),
    path("due/", due.due_list, name="due"),
    path("missing/", due.missing_facts, name="missing"),
    path("warnings/", due.warnings, name="warnings"),
    path("", include("citygate.portal.station.urls")),
    path("glossary/", glossary, name="glossary"),
    path("", include("citygate.portal.public.urls")),
    path("metering/flags/<int:pk>/", share.share_page, name="share-flag"),
    path("management-report/", include("citygate.portal.report.urls")),
    path("audit/", audit.audit_trail, name="audit"),
]
