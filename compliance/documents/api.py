"""The API routes that download the documents."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework.request import Request
from rest_framework.views import APIView

from compliance.documents import downloads
from compliance.documents.archive import ZIP_TYPE
from compliance.documents.labels import PER_SHEET
from core.api.schema import RouteSchema
from core.rest import AnyAccept
from formats.pdf import PDF_TYPE
from stations.models import Placement

_AS_OF = [OpenApiParameter("as_of", OpenApiTypes.DATE, description="Any day, past or future. Today if left out.")]
_FIRST = [
    OpenApiParameter(
        "first",
        {"type": "integer", "minimum": 1, "maximum": PER_SHEET},
        description="The first free label on the sheet.",
    )
]
_PERIOD = [
    OpenApiParameter("from", OpenApiTypes.DATE, description="The first day. From the earliest record if left out."),
    OpenApiParameter("until", OpenApiTypes.DATE, description="The last day. Today if left out."),
]


def _route(
    route: str,
    answer: Callable[..., HttpResponse],
    parameters: list[OpenApiParameter],
    about: str,
    kind: str = PDF_TYPE,
) -> URLPattern:
    answers = {
        (200, kind): OpenApiResponse(OpenApiTypes.BINARY, "In the language of `Accept-Language`."),
        400: OpenApiResponse(OpenApiTypes.OBJECT, "Refused, with messages by parameter."),
    }

    class DocumentView(APIView):
        schema = RouteSchema()
        content_negotiation_class = AnyAccept

        @extend_schema(description=about, parameters=parameters, responses=answers)
        def get(self, request: Request, **lookup: Any) -> HttpResponse:
            return answer(request, *lookup.values())

    return path(route, DocumentView.as_view())


def _placed_meter_label(request: HttpRequest, pk: int) -> HttpResponse:
    """Return the label of a placement's meter. The ids under `meters/` are those of placements."""
    return downloads.meter_label(request, get_object_or_404(Placement.objects.all(), pk=pk).meter_id)


urlpatterns = [
    _route("parties/<str:code>/annex-1/", downloads.annex_1, _AS_OF, "Annex 1 of this DSO's agreement."),
    _route("parties/<str:code>/dossier/", downloads.dso_dossier, _AS_OF, "The compliance dossier of this DSO."),
    _route("parties/<str:code>/archive/", downloads.dso_archive, _PERIOD, "Its dossier for a period.", ZIP_TYPE),
    _route("parties/<str:code>/labels/", downloads.dso_labels, _FIRST, "QR labels for its stations and meters."),
    _route("stations/<str:code>/dossier/", downloads.station_dossier, _AS_OF, "This station's compliance dossier."),
    _route("stations/<str:code>/archive/", downloads.station_archive, _PERIOD, "Its dossier for a period.", ZIP_TYPE),
    _route("stations/<str:code>/labels/", downloads.station_labels, _FIRST, "QR labels for it and its meters."),
    _route("meters/<int:id>/label/", _placed_meter_label, _FIRST, "The QR label of the meter in this row."),
    _route("spares/<int:id>/label/", downloads.meter_label, _FIRST, "The QR label of this spare."),
    _route("instruments/<int:id>/label/", downloads.instrument_label, _FIRST, "The QR label of this instrument."),
]
