"""The API for missing facts and warnings, and for filling in many missing facts at once."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused, Stale
from common.messages import say
from compliance import labels
from compliance.api.assessment import AtStationSerializer
from compliance.columns import REASON
from compliance.missing_facts.gaps import AT_ONCE, KEYED_ROWS, gaps_of, still_missing
from compliance.missing_facts.kinds import KINDS
from compliance.missing_facts.services import Entry, fill_in
from core.api import Listable, serializer_for
from core.api.viewsets import plain
from core.hooks import HOOKS
from core.parties.queries import BY_DSO
from core.ui.i18n import get_translator
from core.ui.selection import Filter
from formats.tables.kinds import Text
from formats.tables.schema import Column
from stations.api import BY_STATION

_KEY = Column("key", say("Finding"), Text(), required=True)
_COLUMNS = {column.name: column.but(required=False) for kind in KINDS.values() for column in kind.columns}
_Fact = serializer_for("MissingFact", (_KEY, *_COLUMNS.values(), REASON))


class FactSerializer(_Fact):  # type: ignore[misc, valid-type]
    """Only describes a fact. Each is read on its own, so that an error names its place as in other routes."""

    def run_validation(self, data: Any = None) -> Any:
        return data


class FindingSerializer(AtStationSerializer):
    code = serializers.ChoiceField(list(labels.FINDINGS))
    serial = serializers.CharField(allow_null=True)
    message = serializers.CharField()
    key = serializers.CharField(allow_null=True, help_text="For `fill/`. Null if no single value supplies it.")


class FillingSerializer(serializers.Serializer):
    facts = serializers.ListField(child=FactSerializer(), write_only=True, min_length=1, max_length=AT_ONCE)
    saved = serializers.IntegerField(read_only=True, help_text="How many need not wait for the TSO.")
    proposals = serializers.ListField(child=serializers.DictField(), read_only=True, help_text="Those that wait.")


class FindingViewSet(Listable):
    """Missing facts and warnings, today."""

    source = KEYED_ROWS
    serializer_class = FindingSerializer
    filters = (BY_STATION, BY_DSO, Filter("code", say("Finding"), choices=labels.FINDINGS))
    unsortable = ("message",)

    @extend_schema(request=FillingSerializer, responses={200: FillingSerializer, 202: FillingSerializer})
    @action(detail=False, methods=["post"])
    def fill(self, request: Request) -> Response:
        """Fill in many missing facts, all or none. An error is at `facts.0.operator`."""
        given = self.values(request, serializer=FillingSerializer)["facts"]
        facts = {f"facts.{index}": _Fact(data=each) for index, each in enumerate(given)}
        wrong = {place: fact.errors for place, fact in facts.items() if not fact.is_valid()}
        if errors := {f"{place}.{name}": texts for place, own in wrong.items() for name, texts in own.items()}:
            raise serializers.ValidationError(errors)
        entries = _entries({place: dict(fact.validated_data) for place, fact in facts.items()})
        waiting = [each.pk for each in fill_in(entries).pending]
        proposals = plain(HOOKS["waiting_proposals"](pk__in=waiting), get_translator(local=False))
        answer = {"saved": len(entries) - len(waiting), "proposals": proposals}
        return Response(answer, status.HTTP_202_ACCEPTED if waiting else status.HTTP_200_OK)


def _entries(facts: dict[str, dict[str, Any]]) -> dict[str, Entry]:
    gaps, entries, seen = gaps_of(still_missing({each["key"] for each in facts.values()})), {}, set()
    for place, values in facts.items():
        if (key := values.pop("key")) in seen:
            raise Refused.because(say("This fact is given twice."), f"{place}.key")
        if key not in gaps:
            raise Stale.because(say("{key} is not missing, or not any more. Nothing was saved.", key=key))
        seen.add(key)
        entries[place] = Entry(gaps[key], {name: value for name, value in values.items() if value not in (None, "")})
    return entries
