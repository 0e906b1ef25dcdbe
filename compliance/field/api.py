from rest_framework import serializers
from rest_framework.request import Request

from common.messages import PLAIN
from compliance.field.briefing import heading
from compliance.field.visits import visits_of
from compliance.planning.queries import PLAN_ROWS
from core.api import Listable, fields
from core.ui.rows import Row


class MyVisitSerializer(serializers.Serializer):
    station = serializers.CharField()
    date = serializers.DateField()
    address = fields.text()
    plans = serializers.ListField(child=serializers.IntegerField(), help_text="The ids of its plans.")
    done = fields.flag("Whether all its work is on record.")


class MyVisitViewSet(Listable):
    """Your visits that are still to do, and today's: by day, and in driving order."""

    source = PLAN_ROWS
    serializer_class = MyVisitSerializer

    def calculated_rows(self, request: Request) -> list[Row]:
        return [
            heading(visit, PLAIN) | {"address": visit.station.address, "done": not visit.to_do}
            for visit in visits_of(request.user.pk or 0)
        ]


ROUTES = {"my-visits": MyVisitViewSet}
