"""API for acknowledging, disputing and replying about the other side's records."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused
from common.messages import say
from compliance import services
from compliance.filters import ACCEPTANCE_FILTERS, RECORD_TYPES
from compliance.models import AcceptanceState, AnswerState
from compliance.models.answers import ANSWERABLE
from compliance.records.queries import ACCEPTANCE_ROWS, ANSWER_ROWS
from compliance.views.answers import COMMENT
from core.api import Listable, fields, serializer_for
from core.parties.columns import SIDE
from core.scope import current_viewer
from core.ui.selection import Filter, whole_number
from core.writing import Batch, commit
from formats.tables.kinds import Choice, Option, Whole
from formats.tables.schema import Column

_STATE = Column(
    "state",
    say("Answer"),
    Choice(
        (
            Option(AnswerState.ACKNOWLEDGED.value, say("Acknowledged")),
            Option(AnswerState.DISPUTED.value, say("Disputed")),
            Option(AnswerState.REPLIED.value, say("Replied")),
        )
    ),
    required=True,
)
_OF_RECORD = tuple(Filter(name, label, parse=whole_number) for name, label in RECORD_TYPES.items())


def author_field() -> serializers.Field:
    return fields.text("`tso` or `dso`: the side that recorded it, and may change it.")


class AboutRecordSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    control = serializers.IntegerField(allow_null=True)
    series_check = serializers.IntegerField(allow_null=True)
    placement = serializers.IntegerField(allow_null=True, help_text="The id of a row of `meters/`.")
    cost = serializers.IntegerField(allow_null=True)
    instrument_test = serializers.IntegerField(allow_null=True)
    side = serializers.ChoiceField(list(SIDE.labels), help_text="The side that answers.")


class AnswerSerializer(AboutRecordSerializer):
    report = serializers.IntegerField(allow_null=True, help_text="The version in force then, if it was signed.")
    state = serializers.ChoiceField(AnswerState.values)
    comment = serializers.CharField(allow_null=True)
    given_by = serializers.CharField()
    given_at = serializers.DateTimeField()


class AnswerViewSet(Listable):
    """Acknowledgements, disputes and replies to disputes, newest first."""

    source = ANSWER_ROWS
    serializer_class = AnswerSerializer
    filters = (Filter("report", say("Report"), parse=whole_number), *_OF_RECORD)
    unsortable = ("given_by",)
    new_answer = serializer_for(
        "NewAnswer", (*(Column(name, label, Whole(1, 10**12)) for name, label in RECORD_TYPES.items()), _STATE, COMMENT)
    )

    @extend_schema(request=new_answer, responses={201: AnswerSerializer})
    def create(self, request: Request) -> Response:
        """Answer one record. A dispute and a reply take a `comment`."""
        Batch(current_viewer()).require_writer()
        values = self.values(request, serializer=self.new_answer)
        named = [name for name in ANSWERABLE if values.get(name)]
        record: Any = ANSWERABLE[named[0]].objects.filter(pk=values[named[0]]).first() if len(named) == 1 else None
        if record is None:
            message = say("Give the id of one known record.")
            raise Refused.because(message, named[0] if named else "")
        given = commit(services.answer, record, values["state"], values.get("comment", ""))
        return self.answer(status.HTTP_201_CREATED, pk=given.row.pk)


class AcceptanceSerializer(AboutRecordSerializer):
    type = serializers.ChoiceField(list(RECORD_TYPES))
    date = serializers.DateField(allow_null=True)
    station = serializers.CharField(allow_null=True, help_text="For a control, where its meter stands today.")
    serial = serializers.CharField(allow_null=True)
    dso = serializers.CharField(allow_null=True)
    state = serializers.ChoiceField(AcceptanceState.values)
    waits = serializers.BooleanField(help_text="Whether `side` has yet to answer the record, a change or a reply.")
    since = serializers.DateTimeField()


class AcceptanceViewSet(Listable):
    """Where each record stands with the side that did not make it."""

    source = ACCEPTANCE_ROWS
    serializer_class = AcceptanceSerializer
    filters = (*ACCEPTANCE_FILTERS, *_OF_RECORD)
    search = ("station", "serial")
