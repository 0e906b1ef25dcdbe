from math import ceil

from drf_spectacular.utils import extend_schema
from rest_framework import permissions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.dates import today
from compliance.labels import OBLIGATION_KINDS
from compliance.planning.levelling.columns import QUESTION, with_defaults
from compliance.planning.levelling.proposal import BUDGET, CAPACITY, Cause
from compliance.planning.levelling.queries import levelling
from core.api import fields, serializer_for
from core.api.viewsets import RowViewSet, plain
from core.ui.i18n import get_translator
from core.ui.rows import Row


class LevelledYearSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    done = serializers.IntegerField(help_text="Bench work on record. It is part of the other figures.")
    revisions_before = serializers.IntegerField()
    revisions_after = serializers.IntegerField()
    cost_before = fields.decimal(2, "What the revisions take from the payer's budget.")
    cost_after = fields.decimal(2)
    over_budget = fields.decimal(2, null=True)
    over_capacity = serializers.IntegerField(allow_null=True)
    cause = fields.one_of(map(str, Cause), null=True)


class LevellingMoveSerializer(serializers.Serializer):
    station = serializers.CharField()
    dso = serializers.CharField()
    serial = serializers.CharField()
    kind = serializers.ChoiceField(list(OBLIGATION_KINDS), help_text="The obligation that asks for the revision.")
    due = serializers.DateField(help_text="When it is due if the other moves are made.")
    date = serializers.DateField()
    days_lost = serializers.IntegerField()
    value_lost = fields.decimal(2)
    plan_kind = fields.text(
        "The `kind` to post to `plans/`. Null for a revision that cannot be planned yet.", null=True
    )


class LevellingSerializer(serializers.Serializer):
    days_lost = serializers.IntegerField()
    value_lost = fields.decimal(2, "The lost term in euro.")
    lowest_budget = serializers.IntegerField(allow_null=True, help_text="Null if only a capacity is given.")
    lowest_capacity = serializers.IntegerField(allow_null=True, help_text="Null if only a budget is given.")
    years = LevelledYearSerializer(many=True)
    moves = LevellingMoveSerializer(many=True)


class LevellingViewSet(RowViewSet):
    serializer_class = serializer_for("LevellingQuestion", QUESTION)
    permission_classes = (permissions.IsAuthenticated,)

    @extend_schema(responses={200: LevellingSerializer})
    def create(self, request: Request) -> Response:
        """Propose which revisions to bring forward. It stores nothing.

        The defaults are your own side's budget, 10 years ahead and at most 5 years early.
        """
        found = levelling(today(), with_defaults(self.values(request)))
        lowest = {name: ceil(limit) for name, limit in found.lowest.items()}
        answer = {
            "days_lost": found.days_lost,
            "value_lost": found.value_lost,
            "lowest_budget": lowest.get(BUDGET),
            "lowest_capacity": lowest.get(CAPACITY),
            "years": _as(LevelledYearSerializer, found.years),
            "moves": _as(LevellingMoveSerializer, found.moves),
        }
        return Response(plain(answer, get_translator(local=False)))


def _as(serializer: type[serializers.Serializer], rows: list[Row]) -> list[Row]:
    names = list(serializer().fields)
    return [{name: row[name] for name in names} for row in rows]


ROUTES = {"levelling": LevellingViewSet}
