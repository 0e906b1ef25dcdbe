from collections.abc import Sequence
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused
from compliance.planning.runs import columns, queries, services
from core.api import Creatable, Deletable, Readable, fields, serializer_for
from core.api.viewsets import plain
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.selection import Filter, Selection


def _count(about: str) -> serializers.Field:
    return serializers.IntegerField(read_only=True, allow_null=True, help_text=about)


def _day(about: str = "", *, null: bool = False) -> serializers.Field:
    return serializers.DateField(read_only=True, allow_null=null, help_text=about)


class _OfWork(serializers.Serializer):
    station = fields.text()
    kind = fields.text()
    serial = fields.text(null=True)
    ahead = fields.id_field("How many series checks of the station fall due before this one.")
    due = _day()
    was_date = _day("The date of the plan that it had.", null=True)


class RunWorkSerializer(_OfWork):
    date = _day()
    person = fields.text()
    assignee = fields.text("The person's e-mail address.")
    stop = fields.id_field("Its place in the day's driving order, from 1.")
    late = fields.flag("Whether `date` is later than `due`.")
    early = fields.flag("Whether `date` is before the window, which had no day for it.")
    effect = fields.one_of(columns.EFFECTS)
    cause = fields.text("Why it was not stored.", null=True)


class RunUnplacedSerializer(_OfWork):
    cause = fields.text()


class RunTripSerializer(serializers.Serializer):
    date = _day()
    person = fields.text()
    assignee = fields.text("The person's e-mail address.")
    stations = fields.texts("In driving order, with the visits that were planned on that day already.")
    km = fields.decimal(1)
    minutes = fields.id_field("Of work and travel together.")


def _parameters(filters: Sequence[Filter]) -> list[OpenApiParameter]:
    return [OpenApiParameter(name) for name in ("q", *(each.name for each in filters))]


class RunViewSet(Readable, Creatable, Deletable):
    """Proposals for all the series checks and instrument tests of a period, for the caller's own party.

    A worker makes each one: read the run until its `status` is `ready` or `failed`. Nothing is planned until it is
    stored. Deleting a run cancels it, and keeps the plans that it has stored.
    """

    source = queries.RUN_ROWS
    serializer_class = serializer_for(
        "PlanningRun",
        columns.RUN,
        id=fields.id_field(),
        status=fields.one_of(queries.STATUSES),
        progress=_count("In percent, while the status is `solving`."),
        remark=fields.text("Why the latest step failed, or what it left out.", null=True),
        started_by=fields.text(),
        created_at=fields.moment(),
        km=_count("Of all the days that get new work."),
        least_km=_count("No plan for the same work takes fewer."),
        days=_count("Days of one technician."),
        visits=_count("Work at one station on one day is one visit."),
        work=_count("Checks and tests that got a day."),
        moved=_count("Of those, how many have a draft on another day or for another person."),
        late=_count("Of those, how many come after their due date."),
        unplaced=_count("Checks and tests that got no day."),
        earlier=_count("Left alone: unplanned, and due before `from`."),
        kept=_count("Left alone: the party's own plans that stay."),
        their_plans=_count("Left alone: planned by another party."),
        their_instruments=_count("Left alone: unplanned tests of the other party's instruments."),
        no_coordinates=fields.texts("The stations whose kilometres are not counted."),
        stored=_count("Plans that storing made or moved."),
        skipped=_count("Work that was not stored, because something had changed."),
        warnings=fields.texts(),
    )
    filters = (Filter("status", columns.STATUS, choices=queries.STATUSES),)
    unsortable = ("technicians", "remark", "progress")
    save = staticmethod(services.start_run)
    remove = staticmethod(services.delete_run)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def store(self, request: Request, **_lookup: Any) -> Response:
        """Store the proposal as drafts, once. A large one has the status `storing` until a worker is done."""
        return self.step(services.store_run, {})

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, **_lookup: Any) -> Response:
        """Take back the run's plans that are still untouched drafts."""
        return self.step(services.undo_run, {})

    @extend_schema(parameters=_parameters(queries.WORK_FILTERS), responses=RunWorkSerializer(many=True))
    @action(detail=True, filter_backends=())
    def work(self, request: Request, **_lookup: Any) -> Response:
        """Each check and test with its day, in driving order."""
        return self._page(queries.Result(self.get_object()).work, RunWorkSerializer, queries.WORK_FILTERS)

    @extend_schema(parameters=_parameters(queries.TRIP_FILTERS), responses=RunTripSerializer(many=True))
    @action(detail=True, filter_backends=())
    def trips(self, request: Request, **_lookup: Any) -> Response:
        """Each day of a technician that gets new work."""
        return self._page(queries.Result(self.get_object()).trips, RunTripSerializer, queries.TRIP_FILTERS)

    @extend_schema(parameters=_parameters(queries.UNPLACED_FILTERS), responses=RunUnplacedSerializer(many=True))
    @action(detail=True, filter_backends=())
    def unplaced(self, request: Request, **_lookup: Any) -> Response:
        """The work that got no day, with the cause."""
        return self._page(queries.Result(self.get_object()).unplaced, RunUnplacedSerializer, queries.UNPLACED_FILTERS)

    def _page(self, rows: list[Row], serializer: type[serializers.Serializer], filters: Sequence[Filter]) -> Response:
        selection = Selection.read(self.request.query_params, filters, queries.SEARCH, {})
        if selection.faults:
            raise Refused(selection.faults)
        found: Any = selection.of_rows(rows)
        names, words = list(serializer().fields), get_translator(local=False)
        page = self.paginate_queryset(found) or []
        return self.get_paginated_response([{name: plain(row[name], words) for name in names} for row in page])


ROUTES = {"planning-runs": RunViewSet}
