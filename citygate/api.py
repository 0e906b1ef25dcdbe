"""The routes under /api/v1/."""

from csp.decorators import csp_update
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import path, re_path
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import DefaultRouter

from accounts.api import TokenViewSet
from accounts.helpdesk import api as helpdesk
from accounts.people import api as people
from citygate import api_index
from citygate.portal.api import AuditViewSet
from citygate.portal.map import api as map_api
from citygate.portal.public import api as public
from citygate.portal.report import api as report
from citygate.portal.search import api as search
from citygate.portal.today import api as today
from citygate.routing import nested
from compliance import api as compliance
from compliance.agreements import api as agreements
from compliance.certificates.api import CertificateViewSet
from compliance.corrections import api as corrections
from compliance.documents import api as documents
from compliance.energy import api as energy
from compliance.field import api as field
from compliance.instruments import api as instruments
from compliance.mappings.api import MappingViewSet
from compliance.planning import api as planning
from compliance.proposals import api as proposals
from compliance.statements import api as statements
from compliance.stock import api as stock
from contacts import api as contacts
from core.exchange.api import FileViewSet
from core.notifications import api as notifications
from core.parties.api import PartyViewSet
from incidents import api as incidents
from market import api as market
from market.allocation import api as allocation
from market.masterdata import api as masterdata
from market.reconciliation import api as reconciliation
from market.removal import api as market_removal
from market.toe import api as toe
from metering import api as metering
from operations import api as operations
from stations import api as stations
from stations.custom_fields.api import CustomFieldViewSet
from stations.files.api import StationFileViewSet

ROUTES = {
    "parties": PartyViewSet,
    "stations": corrections.StationViewSet,
    "changes": stations.ChangeViewSet,
    "volumes": stations.VolumeViewSet,
    "lines": corrections.LineViewSet,
    "meters": corrections.MeterViewSet,
    "spares": corrections.SpareViewSet,
    "custom-fields": CustomFieldViewSet,
    "station-files": StationFileViewSet,
    **compliance.ROUTES,
    **instruments.ROUTES,
    **stock.ROUTES,
    "certificates": CertificateViewSet,
    **metering.ROUTES,
    **planning.ROUTES,
    **field.ROUTES,
    **statements.ROUTES,
    **energy.ROUTES,
    **contacts.ROUTES,
    **incidents.ROUTES,
    **operations.ROUTES,
    **notifications.ROUTES,
    **people.ROUTES,
    **proposals.ROUTES,
    **agreements.ROUTES,
    **helpdesk.ROUTES,
    **market.ROUTES,
    **market_removal.ROUTES,
    **masterdata.ROUTES,
    **allocation.ROUTES,
    **toe.ROUTES,
    **reconciliation.ROUTES,
    "tokens": TokenViewSet,
    "files": FileViewSet,
    "mappings": MappingViewSet,
    "audit": AuditViewSet,
}

router = DefaultRouter(use_regex_path=False)
router.APIRootView = api_index.Root
router.include_format_suffixes = False  # a station's code may hold a point
for prefix, viewset in ROUTES.items():
    router.register(prefix, viewset, basename=prefix)


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"detail": _("There is no such route. Routes end in a slash.")}, status=404)


_docs = SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="citygate/api_docs.html")
# Swagger UI needs inline styles.
_styled_inline = csp_update({"style-src": ["'unsafe-inline'"]})

_PATHS = [
    path("schema/", SpectacularAPIView.as_view(generator_class=api_index.Schema), name="schema"),
    path("docs/", _styled_inline(_docs), name="docs"),
    *market.urlpatterns,
    *documents.urlpatterns,
    *public.urlpatterns,
    *map_api.urlpatterns,
    *report.urlpatterns,
    *today.urlpatterns,
    *search.urlpatterns,
    *router.urls,
]

app_name = "api"
urlpatterns = [*nested(_PATHS), re_path(r"", no_such_route, name="unknown")]
