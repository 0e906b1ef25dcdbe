"""Controls and series checks, with their reports and attachments."""

import dataclasses
from functools import cached_property
from typing import Any

from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import parsers, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import BadValue, Refused
from common.messages import Translator, say
from compliance import curves, diagnosis, gas, measuring, queries, services
from compliance.api.answers import author_field
from compliance.columns import CONTROLS, POINTS, REASON, REQUIRED_KIND, SERIES_CHECKS
from compliance.columns.gas import AMOUNTS
from compliance.columns.series import OF_THE_CHECK
from compliance.columns.series_results import compared_in
from compliance.filters import RECORD_TYPES
from compliance.instruments.queries import conversion_tolerance
from compliance.models import AnswerState
from compliance.models.records import SIGNABLE
from compliance.queries.estimate import energy_in_doubt
from compliance.queries.rows import count_controls
from compliance.records.queries import ATTACHMENT_ROWS, REPORT_ROWS
from compliance.records.version import STATES, RecordVersion
from compliance.rules import deviation_percent
from compliance.views.answers import COMMENT
from compliance.views.records import attachment_download
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.api.viewsets import plain
from core.exchange.attachments import UPLOAD
from core.rest import AnyAccept
from core.ui.downloads import pdf_file
from core.ui.fields import typed_style
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.selection import Filter, whole_number, yes_or_no
from core.writing import commit
from stations.api import BY_STATION

_Reason = serializer_for("Reason", [REASON])
_Comment = serializer_for("Comment", [COMMENT])
VOIDED = Filter("voided", say("Voided"), parse=yes_or_no, default="false")
_OF_RECORD = tuple(Filter(name, RECORD_TYPES[name], parse=whole_number) for name in SIGNABLE)


def state_fields() -> dict[str, Any]:
    return {
        "id": fields.id_field(),
        "issued": serializers.IntegerField(
            read_only=True, help_text="The number of its latest report; 0 if not signed."
        ),
        "voided": fields.flag(),
        "void_reason": fields.text(null=True),
    }


class RecordViewSet(Readable, Creatable, Editable):
    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def issue(self, request: Request, **_lookup: Any) -> Response:
        """Sign it as the token's user. The report is then in `reports/`."""
        commit(services.issue, self.get_object())
        return self.answer(**self.lookup())

    @extend_schema(parameters=[OpenApiParameter("reason", description="Needed for a signed record.")])
    def destroy(self, request: Request, **_lookup: Any) -> Response:
        """Void it: it stays on record, and stops counting."""
        record, reason = self.get_object(), _Reason(data={"reason": request.query_params.get("reason")})
        reason.is_valid(raise_exception=True)
        commit(services.void, record, reason.validated_data["reason"])
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def pdf(self, request: Request, **_lookup: Any) -> HttpResponse:
        """Its latest report, or an unsigned one, in the language of the Accept-Language header."""
        version = RecordVersion(self.get_object(), get_translator())
        return pdf_file(version.document(), version.file_name)


class ControlViewSet(RecordViewSet):
    """Revisions, recalibrations, in-service checks and factory certificates. Changing a signed one takes a `reason`."""

    source = queries.CONTROL_DETAIL_ROWS.plus(size="meter__size").but(tally=count_controls)
    serializer_class = serializer_for(
        "Control",
        (*(CONTROLS.by_name | {"kind": REQUIRED_KIND}).values(), REASON),
        write_only=["reason"],
        author=author_field(),
        not_counted=fields.text("Why it starts no term.", null=True),
        mean_error_as_found=fields.decimal(2, "The flow-weighted mean of those points, in percent.", null=True),
        mean_error_as_left=fields.decimal(2, null=True),
        **state_fields(),
    )
    filters = (
        *(Filter.on(CONTROLS[name]) for name in ("serial", "date", "kind", "outcome")),
        *Filter.period("date"),
        VOIDED,
    )
    search = ("serial", "bench", "certificate")
    unsortable = ("not_counted", "as_found", "as_left")
    save = staticmethod(services.record_control)

    def as_json(self, row: Row, words: Translator) -> Row:
        stages = ("as_found", "as_left")
        means = {f"mean_error_{stage}": curves.mean_error(row, stage) for stage in stages}
        return super().as_json(row | means | {stage: POINTS.rows(row[stage]) for stage in stages}, words)


class EstimateSerializer(serializers.Serializer):
    first = serializers.DateField(allow_null=True, help_text="The first gas day of the period.")
    last = serializers.DateField()
    hours = serializers.IntegerField()
    hours_with_data = serializers.IntegerField(help_text="Those in which both lines have an energy.")
    validated = serializers.BooleanField()
    energy = serializers.DecimalField(None, None, allow_null=True, help_text="Through both lines, in kWh.")
    deviation_percent = serializers.DecimalField(None, None)
    energy_in_doubt = serializers.DecimalField(None, None, allow_null=True, help_text="An estimate, in kWh.")
    method = serializers.CharField()


class SeriesCheckViewSet(RecordViewSet):
    """Two meters compared in series, by their volumes, converted counters or deviation. Only the TSO writes."""

    source = queries.MEASURED_CHECK_ROWS
    serializer_class = serializer_for(
        "SeriesCheck",
        (*OF_THE_CHECK, REASON),
        write_only=["reason"],
        deviation_percent=fields.decimal(None, "How far the converted volumes are apart.", null=True),
        meter_deviation_percent=fields.decimal(
            None, "How far the meters are apart without their converters.", null=True
        ),
        conversion_error_a_percent=fields.decimal(2, null=True),
        conversion_error_b_percent=fields.decimal(2, null=True),
        gas_assumed=fields.flag("Whether its gas is a typical one, because the station had none on record."),
        suspects=fields.texts("Which parts the diagnosis points to."),
        warnings=fields.texts(),
        **state_fields(),
    )
    filters = (
        BY_STATION,
        *(Filter.on(SERIES_CHECKS[name]) for name in ("date", "verdict", "declared")),
        *Filter.period("date"),
        VOIDED,
    )
    search = ("station__search_text", "serial_a", "serial_b", "reference")
    save = staticmethod(services.record_series_check)

    @cached_property
    def _tolerance(self) -> Row:
        return conversion_tolerance()

    def as_json(self, row: Row, words: Translator) -> Row:
        found, volumes = diagnosis.diagnose(row), compared_in(row)
        error_a, error_b = found.shown_errors if found else (None, None)
        calculated = {
            "deviation_percent": volumes and deviation_percent(*volumes),
            "meter_deviation_percent": found and found.meters_apart,
            "conversion_error_a_percent": error_a,
            "conversion_error_b_percent": error_b,
            "gas_composition": AMOUNTS.numbers(row["gas_composition"]) or None,
            "gas_assumed": gas.is_assumed(measuring.gas_of(row)),
            "suspects": diagnosis.suspects(row | self._tolerance) if found else [],
            "warnings": list(diagnosis.warnings(row)) if row["volume_a"] else [],
        }
        return super().as_json(row | calculated, words)

    @extend_schema(responses=EstimateSerializer)
    @action(detail=True)
    def estimate(self, request: Request, **_lookup: Any) -> Response:
        """An estimate of the energy in doubt. Only a failed check that is not voided has one."""
        if (estimate := energy_in_doubt(self.get_object())) is None:
            raise Http404
        return Response(
            plain(
                {each.name: getattr(estimate, each.name) for each in dataclasses.fields(estimate)},
                get_translator(local=False),
            )
        )


class OfRecordSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    series_check = serializers.IntegerField(allow_null=True)
    control = serializers.IntegerField(allow_null=True)
    instrument_test = serializers.IntegerField(allow_null=True)
    sha256 = serializers.CharField()


class SignedReportSerializer(OfRecordSerializer):
    number = serializers.IntegerField()
    state = serializers.ChoiceField(list(STATES))
    signer = serializers.CharField()
    issued_at = serializers.DateTimeField()
    reason = serializers.CharField(allow_null=True)
    content = serializers.CharField(
        allow_null=True, help_text="The JSON text that `sha256` is of. Null if another DSO signed."
    )


class ReportViewSet(Readable):
    """Every version of every signed record."""

    source = REPORT_ROWS
    serializer_class = SignedReportSerializer
    filters = (*_OF_RECORD, BY_STATION, Filter("state", say("Status"), choices=STATES))
    unsortable = ("content",)

    def as_json(self, row: Row, words: Translator) -> Row:
        return super().as_json(row | {"content": row["readable_content"]}, words)

    @extend_schema(request=_Comment)
    @action(detail=True, methods=["post"])
    def acknowledge(self, request: Request, **_lookup: Any) -> Response:
        """For the party that did not sign."""
        return self._answer(request, AnswerState.ACKNOWLEDGED)

    @extend_schema(request=_Comment)
    @action(detail=True, methods=["post"])
    def dispute(self, request: Request, **_lookup: Any) -> Response:
        """For the party that did not sign, with a `comment`."""
        return self._answer(request, AnswerState.DISPUTED)

    def _answer(self, request: Request, state: AnswerState) -> Response:
        commit(
            services.answer_report,
            self.get_object(),
            state,
            self.values(request, serializer=_Comment).get("comment", ""),
        )
        return self.answer(**self.lookup())


class AttachmentSerializer(OfRecordSerializer):
    name = serializers.CharField()
    content_type = serializers.CharField()
    size = serializers.IntegerField()
    witness = serializers.CharField(allow_null=True, help_text="Whose signature the file is, if it is one.")


class AttachSerializer(serializers.Serializer):
    attachment = serializers.FileField(
        help_text="A PDF, JPEG, PNG or Digital Calibration Certificate of at most 10 MiB."
    )
    series_check = serializers.IntegerField(required=False)
    control = serializers.IntegerField(required=False)
    instrument_test = serializers.IntegerField(required=False)


class AttachmentViewSet(Readable, Deletable):
    """Certificates and photos of controls, series checks and instruments' tests."""

    source = ATTACHMENT_ROWS
    serializer_class = AttachmentSerializer
    filters = _OF_RECORD
    parser_classes = (parsers.MultiPartParser,)
    remove = staticmethod(services.remove_attachment)

    @extend_schema(request=AttachSerializer, responses={201: AttachmentSerializer})
    def create(self, request: Request) -> Response:
        values = self.values(request, serializer=AttachSerializer)
        named = [(name, model) for name, model in SIGNABLE.items() if name in values]
        record: Any = named[0][1].objects.filter(pk=values[named[0][0]]).first() if len(named) == 1 else None
        if record is None:
            raise Refused.because(say("Give the id of one known record."), named[0][0] if named else "")
        try:
            file = UPLOAD.read(values["attachment"], typed_style())
        except BadValue as error:
            raise Refused.because(error.message, "attachment") from None
        assert file is not None
        return self.answer(status.HTTP_201_CREATED, pk=commit(services.attach, record, file).row.pk)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def content(self, request: Request, **_lookup: Any) -> HttpResponse:
        return attachment_download(self.get_object())
