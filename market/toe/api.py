import csv
import hashlib
import io
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Fault, Place, Refused
from common.messages import Message, say
from core.api import Deletable, Listable, Readable
from core.api.viewsets import plain
from core.exchange import originals
from core.rest import AnyAccept
from core.scope import current_viewer
from core.ui.downloads import download
from core.ui.i18n import get_translator
from core.writing import Batch
from formats.tables.kinds import trimmed
from formats.tables.months import iso_month
from formats.tables.sources import InputFile
from formats.toe import schema
from formats.toe.columns import VOLUMES
from formats.toe.months import start_of
from formats.toe.volumes import PLACES
from market.toe import queries, serializers, services
from market.toe.importers import VolumesSubmission
from market.toe.packing import unpack


class MonthViewSet(Listable):
    """The months of the transfer of energy. A DSO's figures are those of its own volumes."""

    source = queries.MONTH_ROWS
    serializer_class = serializers.ToeMonthSerializer
    filters = (queries.BY_MONTH,)

    @extend_schema(responses=serializers.ToeWholeMonthSerializer)
    def retrieve(self, request: Request, **_lookup: Any) -> Response:
        """One month, with its volumes per party and its last files."""
        month, made = self.get_object(), None
        if generation := queries.last_generation(month):
            made = queries.generation_row(generation)
            made["files"] = [
                {"id": each["id"], "type": each["type"], "name": each["name"], "receiver": each["company"]}
                for each in made["files"]
            ]
        obstacles = services.obstacles(month)
        details = {"parties": queries.party_rows(month), "obstacles": obstacles, "generation": made}
        return Response(plain(self.source.rows(pk=month.pk)[0] | details, get_translator(local=False)))

    @extend_schema(request=None, responses=serializers.ToeWholeMonthSerializer)
    @action(detail=True, methods=["post"])
    def generate(self, request: Request, **_lookup: Any) -> Response:
        """As the TSO, make the files and send each to its receiver's outbox. Each time, they get new IDs."""
        services.generate(self.get_object())
        return self.retrieve(request)

    @extend_schema(responses={(200, "application/xml"): OpenApiTypes.BINARY})
    @action(detail=False, content_negotiation_class=AnyAccept)
    def xsd(self, request: Request) -> HttpResponse:
        """The schema of the files. It is citygate's own: C8-05 gives none."""
        return download(schema.text(), schema.NAME, "application/xml")


class DeliveryViewSet(Readable, Deletable):
    """What each party has loaded for a month. Deleting one withdraws its volumes, and leaves it empty."""

    source = queries.DELIVERY_ROWS
    serializer_class = serializers.ToeDeliverySerializer
    filters = (queries.BY_MONTH,)
    remove = staticmethod(services.withdraw)


class VolumeViewSet(Listable):
    """A month's volumes for each combination of access point, parties, regime and directions."""

    source = queries.SERIES_ROWS
    serializer_class = serializers.ToeSeriesSerializer
    filters = queries.SERIES_FILTERS
    search = queries.SERIES_SEARCH

    @extend_schema(responses=serializers.ToeWholeSeriesSerializer)
    def retrieve(self, request: Request, **_lookup: Any) -> Response:
        """One of them, with its quarter-hours."""
        stored, words = self.get_object(), get_translator(local=False)
        series, month = unpack([stored])[stored.pk], stored.delivery.month.month
        values = [
            {"start": start_of(month, position), "power": trimmed(Decimal(power).scaleb(-PLACES))}
            for position, power in zip(series.positions.tolist(), series.powers.tolist(), strict=True)
        ]
        return Response(self.as_json(self.source.rows(pk=stored.pk)[0], words) | {"values": plain(values, words)})

    @extend_schema(request=serializers.ToeVolumesSerializer, responses={201: serializers.ToeLoadedSerializer})
    def create(self, request: Request) -> Response:
        """Load rows of one month. They replace the caller's earlier ones of the same access point and day.

        They are read and logged as a table, so a fault names a row, and the first is row 2. Send many to `files/`.
        """
        Batch(current_viewer()).require_writer()
        table = io.StringIO()
        writer = csv.DictWriter(table, list(VOLUMES.by_name))
        writer.writeheader()
        writer.writerows(self.values(request, serializer=serializers.ToeVolumesSerializer)["volumes"])
        source = InputFile("volumes.csv", table.getvalue().encode())
        verdict, message = VolumesSubmission(source, "point").submit()
        if message is None:
            originals.discard(hashlib.sha256(source.data).hexdigest())  # no row may lead its deletion to it
        if verdict.refused or verdict.month is None:
            errors = (each for each in verdict.faults if each.level == "error")
            raise Refused(Fault(_with_place(each), Place(column="volumes")) for each in errors)
        loaded = {"month": iso_month(verdict.month), "rows": verdict.rows, "message": message and message.pk}
        warnings = [_with_place(each) for each in verdict.faults]
        return Response(plain(loaded | {"warnings": warnings}, get_translator(local=False)), status.HTTP_201_CREATED)


def _with_place(fault: Fault) -> Message:
    place = replace(fault.place, file="").describe(get_translator(local=False))
    return say("{label}: {value}", label=place, value=fault.message) if place else fault.message


ROUTES = {
    "market/toe/months": MonthViewSet,
    "market/toe/deliveries": DeliveryViewSet,
    "market/toe/volumes": VolumeViewSet,
}
