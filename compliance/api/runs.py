"""The series runs of the hourly data, as checks to confirm."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import say
from compliance.api.assessment import AtStationSerializer
from compliance.columns import REASON, SERIES_CHECKS
from compliance.runs.queries import RUN_ROWS
from compliance.runs.states import PENDING, STATES
from compliance.services import runs
from core.api import Readable, serializer_for
from core.parties.queries import BY_DSO
from core.ui.rows import Row
from core.ui.selection import Filter
from core.writing import commit
from stations.api import BY_STATION

_FROM_THE_RUN = ("station", "line_a", "line_b", "verdict", "declared", "deviation")
_Confirmation = serializer_for(
    "RunConfirmation", [each.but(required=False) for each in SERIES_CHECKS.columns if each.name not in _FROM_THE_RUN]
)
_Dismissal = serializer_for("RunDismissal", [REASON.but(required=True, help=None)])


class SeriesRunSerializer(AtStationSerializer):
    id = serializers.IntegerField(help_text="It can change when new data for the run comes in.")
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    hours = serializers.IntegerField()
    line_a = serializers.CharField()
    serial_a = serializers.CharField(allow_null=True)
    volume_a = serializers.DecimalField(None, None)
    line_b = serializers.CharField()
    serial_b = serializers.CharField(allow_null=True)
    volume_b = serializers.DecimalField(None, None)
    deviation_percent = serializers.DecimalField(None, None, allow_null=True)
    verdict = serializers.CharField(allow_null=True, help_text="`pass` or `fail`; null if a meter counted no gas.")
    validation = serializers.IntegerField(help_text="The lowest of its values: 1 raw, 2 verified, 3 validated.")
    by_tso = serializers.BooleanField(help_text="Whether all of it came in the TSO's files.")
    state = serializers.CharField(help_text="`offered`, `changed`, `recorded` or `dismissed`.")
    series_check = serializers.IntegerField(allow_null=True)
    reason = serializers.CharField(allow_null=True, help_text="Why it was dismissed.")
    remarks = serializers.ListField(child=serializers.CharField())


class SeriesRunViewSet(Readable):
    """Hours in which two lines were in series. Without `state`, those that nobody has dealt with. Only the TSO acts."""

    source = RUN_ROWS
    serializer_class = SeriesRunSerializer
    filters = (
        BY_STATION,
        BY_DSO,
        Filter("state", say("Status"), "outcome__state", choices=STATES, default=",".join(PENDING)),
        *Filter.days("start", "end"),
    )

    @extend_schema(request=_Confirmation)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, **_lookup: Any) -> Response:
        """Record it as a series check. Fields that are given replace those of the run."""
        run = self._run()
        commit(runs.confirm_run, run, self.values(request, partial=True, serializer=_Confirmation))
        return self._answer(run)

    @extend_schema(request=_Dismissal)
    @action(detail=True, methods=["post"])
    def dismiss(self, request: Request, **_lookup: Any) -> Response:
        """Stop offering it; or, for a `changed` one, keep its check as it is."""
        run = self._run()
        commit(runs.dismiss_run, run, self.values(request, serializer=_Dismissal)["reason"])
        return self._answer(run)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, **_lookup: Any) -> Response:
        """Undo its dismissal."""
        run = self._run()
        commit(runs.restore_run, run)
        return self._answer(run)

    def _run(self) -> Row:
        if rows := self.source.rows(**self.lookup()):
            return rows[0]
        raise Http404

    def _answer(self, run: Row) -> Response:
        return self.answer(line_a=run["line_a_id"], line_b=run["line_b_id"], start=run["start"])
