"""Takes a DSO's message as JSON: the rows of its table, under `lines`."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import say
from core.api import serializer_for
from core.exchange.serializers import FaultSerializer
from core.ui.i18n import get_translator
from market.masterdata.table_messages import MOST_ROWS, TableMessage
from market.models import Outcome

UNCHANGED = "unchanged"


class MarketAnswerSerializer(serializers.Serializer):
    outcome = serializers.ChoiceField([Outcome.ACCEPTED.value, Outcome.IN_PART.value, Outcome.REFUSED.value, UNCHANGED])
    message = serializers.IntegerField(allow_null=True, help_text="Its id in the log. Null for a repeat.")
    rows = serializers.IntegerField()
    faults = FaultSerializer(many=True, help_text="`row` counts the lines from 1.")


class _Lines(serializers.Serializer):
    """Checks only the list. The message checks the values, so that a bad one refuses only its line."""

    lines = serializers.ListField(child=serializers.DictField(), allow_empty=False, max_length=MOST_ROWS)


def takes(name: str, message: type[TableMessage]) -> Callable[[Any], Any]:
    """Describe a route that calls `take` in the API schema."""
    lines = serializer_for(f"{name}Line", message.table.columns)(many=True, allow_empty=False)
    request = type(f"{name}MessageSerializer", (serializers.Serializer,), {"lines": lines})
    return extend_schema(request=request, responses=dict.fromkeys((200, 201, 400), MarketAnswerSerializer))


def take(request: Request, message: type[TableMessage]) -> Response:
    payload, words = _Lines(data=request.data), get_translator(local=False)
    payload.is_valid(raise_exception=True)
    lines = payload.validated_data["lines"]
    # A misspelt name would otherwise be dropped without a word.
    unknown = {*request.data} - {"lines"} | {name for line in lines for name in line} - message.table.by_name.keys()
    nested = {name for line in lines for name, value in line.items() if isinstance(value, list | dict)}
    errors = dict.fromkeys(nested, say("Give one value here.")) | dict.fromkeys(
        unknown, say("This field is not known.")
    )
    if errors:
        raise serializers.ValidationError({name: [words(errors[name])] for name in sorted(errors)})
    verdict, received = message.from_payload(lines).submit()
    answer = {
        "outcome": received.outcome if received else UNCHANGED,
        "message": received and received.pk,
        "rows": verdict.rows,
        "faults": [fault.to_json() | {"message": words(fault.message)} for fault in verdict.faults],
    }
    if verdict.refused:
        return Response(answer, status.HTTP_400_BAD_REQUEST)
    return Response(answer, status.HTTP_201_CREATED if received else status.HTTP_200_OK)
