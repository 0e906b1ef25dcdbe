from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import Translator
from compliance.api.answers import author_field
from compliance.energy import columns, queries
from compliance.energy.calculation import calculate
from compliance.energy.services import answers, drafts, prices
from compliance.energy.starts import choices
from compliance.energy.suggestions import STARTS_FROM, suggest
from compliance.energy.views.forms import ids_in
from compliance.energy.views.pages import as_pdf, as_table, report_or_404
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.api.viewsets import plain
from core.rest import AnyAccept
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.selection import Filter
from formats.pdf import PDF_TYPE
from stations.columns import STATION
from stations.views.shortcuts import station_or_404


def _kwh(about: str = "") -> serializers.Field:
    return serializers.IntegerField(read_only=True, allow_null=True, help_text=about)


class CorrectionGosSerializer(serializers.Serializer):
    gos = fields.text("Null for the days on which the station fed none.", null=True)
    correction_kwh = _kwh()


class CorrectionMonthSerializer(serializers.Serializer):
    month = fields.text("A gas month, as 2026-10.")
    hours = serializers.IntegerField()
    hours_without_data = serializers.IntegerField()
    typed = fields.flag("Whether typed energy fills those hours.")
    measured_kwh = fields.decimal(None, null=True)
    correction_kwh = _kwh("Null if the month has no energy.")
    goses = CorrectionGosSerializer(many=True)
    price = fields.decimal(None, "In EUR/MWh.", null=True)
    amount = fields.decimal(2, "In EUR.", null=True)


ChoiceSerializer = serializer_for(
    "CorrectionChoice",
    [columns.FROM],
    start=fields.one_of(("flag", "last_good", "halfway", "chosen")),
    label=fields.text(),
    step=_kwh("The total as a step."),
    ramp=_kwh("The total as a ramp."),
    hours_without_data=serializers.IntegerField(read_only=True),
)


class SuggestedCorrectionSerializer(serializers.Serializer):
    values = serializers.DictField(help_text="To check, complete and post to `corrections/`.")
    notes = fields.texts("Where they come from.")


_VERSION = OpenApiParameter("version", int, description="An approved version. By default, today's figures.")


class CorrectionViewSet(Readable, Creatable, Editable, Deletable):
    """Corrections of a line's energy. Either party may change one, and both must then approve its new `checksum`."""

    source = queries.CORRECTION_ROWS
    serializer_class = serializer_for(
        "Correction",
        (STATION, *columns.CORRECTION, columns.WITHDRAWN),
        id=fields.id_field(),
        author=author_field(),
        status=fields.one_of(queries.STATUSES),
        version=serializers.IntegerField(read_only=True, help_text="The version that these figures are or would be."),
        checksum=fields.text("Of these figures and their inputs. `approve/` and `dispute/` take it."),
        correction_kwh=_kwh("Positive if the line counted too little. Null without any energy."),
        approved_kwh=_kwh("That of the latest approved version, which is the one in the data."),
        difference_kwh=_kwh("From the latest approved version."),
        hours=serializers.IntegerField(read_only=True),
        hours_without_data=serializers.IntegerField(read_only=True),
        amount=fields.decimal(2, "In EUR, if each month with a figure has a price.", null=True),
        months=CorrectionMonthSerializer(many=True, read_only=True),
        goses=CorrectionGosSerializer(many=True, read_only=True),
    )
    filters = (*queries.CORRECTION_FILTERS, *map(Filter.on, columns.SOURCES))
    search = queries.CORRECTION_SEARCH
    unsortable = ("months", "typed_months")
    save = staticmethod(drafts.save_correction)
    remove = staticmethod(drafts.delete_correction)

    def as_json(self, row: Row, words: Translator) -> Row:
        return super().as_json(row | {"typed_months": columns.TYPED_MONTHS.rows(row["typed_months"])}, words)

    @extend_schema(responses=serializer_class)
    @action(detail=True, methods=["post"], serializer_class=serializer_for("ApproveCorrection", [columns.CHECKSUM]))
    def approve(self, request: Request, **_lookup: Any) -> Response:
        """Approve, for the caller's own party, the figures that have this checksum. If they have changed: 409."""
        return self.step(answers.answer)

    @extend_schema(responses=serializer_class)
    @action(
        detail=True,
        methods=["post"],
        serializer_class=serializer_for("DisputeCorrection", [columns.CHECKSUM, columns.OBJECTION]),
    )
    def dispute(self, request: Request, **_lookup: Any) -> Response:
        """Dispute the figures that have this checksum. It replaces the party's approval, if it gave one."""
        return self.step(answers.answer)

    @extend_schema(responses=ChoiceSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=())
    def choices(self, request: Request, **_lookup: Any) -> Response:
        """What each known start would give, in kWh."""
        now = calculate(correction := self.get_object())
        return Response(plain([] if now.is_withdrawn else choices(correction, now), get_translator(local=False)))

    @extend_schema(
        parameters=[
            OpenApiParameter("station", required=True),
            OpenApiParameter("line"),
            *(OpenApiParameter(name, int) for name in STARTS_FROM),
        ],
        responses=SuggestedCorrectionSerializer,
    )
    @action(detail=False, pagination_class=None, filter_backends=())
    def suggestion(self, request: Request) -> Response:
        """A correction filled in from a record or a flag. It stores nothing."""
        query = request.query_params.dict()
        found = suggest(station_or_404(query.get("station", "")), query.get("line", ""), ids_in(query))
        return Response(plain(vars(found), get_translator(local=False)))

    @extend_schema(parameters=[_VERSION], responses={(200, PDF_TYPE): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def pdf(self, request: Request, **_lookup: Any) -> HttpResponse:
        """The correction as a PDF, in the language of the Accept-Language header."""
        return as_pdf(report_or_404(self.get_object().pk, request.query_params.get("version", "")))

    @extend_schema(parameters=[_VERSION], responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(detail=True, url_path="hours", content_negotiation_class=AnyAccept)
    def every_hour(self, request: Request, **_lookup: Any) -> HttpResponse:
        """Each hour's energy, error and correction, as CSV."""
        return as_table(report_or_404(self.get_object().pk, request.query_params.get("version", "")))


class PriceViewSet(Readable, Creatable, Editable, Deletable):
    """What a MWh of each gas month is worth, for the corrections. Only the TSO writes."""

    source = queries.PRICE_ROWS
    serializer_class = serializer_for("EnergyPrice", (columns.MONTH, columns.PRICE), id=fields.id_field())
    save = staticmethod(prices.save_price)
    remove = staticmethod(prices.delete_price)


ROUTES = {"corrections": CorrectionViewSet, "energy-prices": PriceViewSet}
