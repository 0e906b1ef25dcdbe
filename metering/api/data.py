"""The API for metering data: its subjects, their values, every file's values for a day, and period totals."""

from collections.abc import Callable
from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused
from core.api import Listable
from core.api.viewsets import plain
from core.ui.i18n import get_translator
from core.ui.rows import Row, RowSource
from core.ui.selection import Selection
from metering.api import data_serializers as shapes
from metering.data.catalogue import KIND_FILTER, Catalogue
from metering.data.history import versions
from metering.data.origins import Origin
from metering.data.periods import PeriodChoices, day_from
from metering.data.subjects import Subject, SubjectKind, subject_or_404
from metering.data.tables import Table
from metering.data.totals import TOTAL_DAYS, totals_of
from metering.models import Point


def _route(name: str, serializer: Any, parameters: list[Any]) -> Callable[[Any], Any]:
    described = extend_schema(
        operation_id=f"metering_{name}",
        parameters=[*shapes.SUBJECT, *parameters],
        responses={200: serializer(many=True), 400: shapes.REFUSAL},
    )
    routed = action(
        detail=False, url_path=f"<str:kind>/<str:key>/{name}", serializer_class=serializer, filter_backends=()
    )
    return lambda method: described(routed(method))


class MeteringViewSet(Listable):
    """Every GOS, station, node, line and access point that has data, and every point that waits to be linked."""

    source = RowSource(Point, {name: name for name in ("kind", "name", "first_day", "last_day")})
    serializer_class = shapes.MeteringSubjectSerializer
    filters, search = (KIND_FILTER,), ("search_text",)

    def calculated_rows(self, request: Request) -> Catalogue:
        return Catalogue()

    @_route("values", shapes.MeteringValueSerializer, shapes.PERIOD)
    def intervals(self, request: Request, kind: str, key: str) -> Response:
        """A row for each interval, day or month of the period, also if it has no data. Sums are exact."""

        def finish(row: Row) -> Row:
            complete = not (row["missing"] or row["partial"])
            return row | {"complete": complete, "words": list(row["words"]), "files": list(map(_file, row["files"]))}

        subject = _subject(kind, key)
        return self._page(Table(subject, PeriodChoices(subject).period(request.query_params)), finish)

    @_route("files", shapes.MeteringVersionSerializer, shapes.DAY)
    def files(self, request: Request, kind: str, key: str) -> Response:
        """What each file said of one day, with the values that were replaced."""
        choices = PeriodChoices(_subject(kind, key))
        register = choices.register(request.query_params)
        day = day_from(request.query_params, "day") or choices.latest_day(register)
        return self._page(versions(choices.subject, day, register), _with_file)

    @_route("totals", shapes.MeteringTotalSerializer, shapes.DAYS)
    def totals(self, request: Request, kind: str, key: str) -> Response:
        """The period totals and meter readings that hold, of an access point or a waiting point. Latest first."""
        if (subject := _subject(kind, key)).topology:
            raise Http404
        selection = Selection.read(request.query_params, TOTAL_DAYS, (), {})
        if selection.faults:
            raise Refused(selection.faults)
        return self._page(selection.of_rows([row for row in totals_of(subject) if row["holds"]]), _with_file)

    def _page(self, source: Any, finish: Callable[[Row], Row]) -> Response:
        names, words = self.get_serializer_class()._declared_fields, get_translator(local=False)  # type: ignore[attr-defined]
        rows = map(finish, self.paginate_queryset(source) or [])
        return self.get_paginated_response([{name: plain(row[name], words) for name in names} for row in rows])


def _subject(kind: str, key: str) -> Subject:
    if kind not in list(SubjectKind):
        raise Http404
    return subject_or_404(SubjectKind(kind), key)


def _file(origin: Origin) -> Row:
    return {"id": origin.file, "name": origin.name, "party": origin.party, "received_at": origin.received_at}


def _with_file(row: Row) -> Row:
    return row | {"file": _file(row["file"])}


ROUTES = {"metering": MeteringViewSet}
