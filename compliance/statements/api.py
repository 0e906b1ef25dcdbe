from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.dates import today
from common.messages import say
from compliance.columns import COST_KIND
from compliance.statements import documents, rows, services
from compliance.statements.queries import statement_or_404
from core.api import Listable, fields, serializer_for
from core.parties.columns import SIDE
from core.rest import AnyAccept
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.writing import commit
from formats.pdf import PDF_TYPE
from formats.tables.kinds import Text
from formats.tables.schema import Column
from formats.tables.writers import XLSX_TYPE


class CostStatementSerializer(serializers.Serializer):
    dso = serializers.CharField()
    year = serializers.IntegerField()
    borne_by_tso = fields.decimal(2, "In EUR.")
    borne_by_dso = fields.decimal(2, "In EUR.")
    unallocated = fields.decimal(2, "In EUR. Costs whose bearer is not known. They count in no other total.")
    dso_owes_tso = fields.decimal(2, "In EUR. Negative when the TSO owes.")
    status = serializers.ChoiceField(list(rows.STATUSES))


class StatementLineSerializer(serializers.Serializer):
    cost_id = serializers.IntegerField(help_text="Its `id` in `costs/`, where it may have been changed or deleted.")
    date = serializers.DateField()
    station = serializers.CharField()
    kind = serializers.ChoiceField(list(COST_KIND.labels))
    reference = serializers.CharField(allow_null=True)
    amount = fields.decimal(2, "In EUR. A reversal has the opposite sign of the line that it takes back.")
    paid_by = serializers.ChoiceField(list(SIDE.labels))
    borne_by = serializers.ChoiceField(list(SIDE.labels), allow_null=True)
    reason = serializers.CharField(help_text="In the language of the Accept-Language header.")
    dso_owes_tso = fields.decimal(2, "In EUR. Negative when the TSO owes.")
    corrects = serializers.IntegerField(allow_null=True, help_text="The locked year that this line corrects.")
    reversal = serializers.BooleanField()


class StatementApprovalSerializer(serializers.Serializer):
    party = serializers.ChoiceField(list(SIDE.labels))
    by = serializers.CharField()
    at = serializers.DateTimeField()
    lapsed = serializers.BooleanField(help_text="The lines have changed since.")


class WholeStatementSerializer(CostStatementSerializer):
    checksum = serializers.CharField(help_text="Of these lines. `approve/` takes it.")
    obstacles = serializers.ListField(child=serializers.CharField(), help_text="Why it cannot be approved yet.")
    approvals = StatementApprovalSerializer(many=True)
    lines = StatementLineSerializer(many=True)


ApproveSerializer = serializer_for("Approve", [Column("checksum", say("Checksum"), Text(64), required=True)])

_MAY_BE_UNKNOWN = ("reference", "borne_by")
_WHICH = [OpenApiParameter("dso", str, "path"), OpenApiParameter("year", int, "path")]


class CostStatementViewSet(Listable):
    """What each party bears of a year's costs. With `year`, a row for every DSO, also one that has no costs."""

    serializer_class = CostStatementSerializer
    filters = (rows.BY_YEAR, *rows.OTHER_FILTERS)
    search = rows.SEARCH
    lookup_field, lookup_value_converter = "dso", "str"

    @classmethod
    def sortable(cls) -> dict[str, str]:
        return {name: name for name in cls.field_names()}

    def calculated_rows(self, request: Request) -> list[Row]:
        return rows.statement_rows(rows.year_in(request.query_params))

    @extend_schema(parameters=_WHICH, responses=WholeStatementSerializer)
    @action(detail=True, url_path="<int:year>")
    def statement(self, request: Request, dso: str, year: int) -> Response:
        """One statement, with its lines and approvals."""
        statement, words = statement_or_404(dso, year), get_translator(local=False)
        details = {
            "checksum": statement.checksum,
            "obstacles": [words(each) for each in statement.obstacles(today())],
            "approvals": [
                {"party": side, "by": each.by, "at": each.at, "lapsed": not statement.approved_by(side)}
                for side, each in sorted(statement.signatures.items())
            ],
            "lines": [
                line | {"reason": words(line["reason"])} | {name: line[name] or None for name in _MAY_BE_UNKNOWN}
                for line in rows.line_rows(statement)
            ],
        }
        return Response(WholeStatementSerializer(rows.statement_row(statement) | details).data)

    @extend_schema(parameters=_WHICH, responses=WholeStatementSerializer)
    @action(detail=True, methods=["post"], url_path="<int:year>/approve", serializer_class=ApproveSerializer)
    def approve(self, request: Request, dso: str, year: int) -> Any:
        """Approve, for the caller's own party, the lines that have this checksum. If they have changed: 409."""
        statement_or_404(dso, year)  # another DSO's is a 404, whatever the payload
        commit(services.approve, dso, year, self.values(request)["checksum"])
        return self.statement(request, dso, year)

    @extend_schema(parameters=_WHICH, responses={(200, XLSX_TYPE): OpenApiTypes.BINARY})
    @action(detail=True, url_path="<int:year>/xlsx", content_negotiation_class=AnyAccept)
    def xlsx(self, request: Request, dso: str, year: int) -> HttpResponse:
        """The statement as a workbook, in the language of the Accept-Language header."""
        return documents.as_workbook(statement_or_404(dso, year))

    @extend_schema(parameters=_WHICH, responses={(200, PDF_TYPE): OpenApiTypes.BINARY})
    @action(detail=True, url_path="<int:year>/pdf", content_negotiation_class=AnyAccept)
    def pdf(self, request: Request, dso: str, year: int) -> HttpResponse:
        """The statement as a PDF, in the language of the Accept-Language header."""
        return documents.as_pdf(statement_or_404(dso, year))


ROUTES = {"cost-statements": CostStatementViewSet}
