"""Routes whose writes can warn, and can be sent twice."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused
from common.messages import Translator, say
from core.api import Editable, Readable, serializer_for
from core.models import Tracked
from core.parties.columns import SIDE
from core.ui.i18n import get_translator
from core.ui.rows import Row
from formats.tables.kinds import Whole
from formats.tables.schema import Column
from operations.sending import carry_out
from stations.api import id_field


def reference(name: str, label: Any) -> Column:
    return Column(name, label, Whole(1, 10**12), required=True)


def referred_to(model: type[Tracked], values: Mapping[str, Any], name: str) -> Any:
    """Another party's row is refused as an unknown one is."""
    if (row := model.objects.filter(pk=values[name]).first()) is None:
        raise Refused.because(say("Number {number} is not known.", number=values[name]), name)
    return row


def moment(null: bool = False, about: str | None = None) -> serializers.Field:
    return serializers.DateTimeField(read_only=True, allow_null=null, help_text=about)


def flag(about: str) -> serializers.Field:
    return serializers.BooleanField(read_only=True, help_text=about)


def text(null: bool = False) -> serializers.Field:
    return serializers.CharField(read_only=True, allow_null=null)


def one_of(choices: Mapping[str, Any] = SIDE.labels, null: bool = False) -> serializers.Field:
    return serializers.ChoiceField(list(choices), read_only=True, allow_null=null)


def answers(name: str, columns: Sequence[Column], write_only: Sequence[str] = (), **read_only: Any) -> Any:
    warnings = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="After a write, also that nobody could be told."
    )
    return serializer_for(name, columns, write_only, id=id_field(), warnings=warnings, **read_only)


class Sendable(Readable):
    """A POST that repeats an earlier one is answered with that row, and 200."""

    save: ClassVar[Callable[..., Any]]

    def as_json(self, row: Row, words: Translator) -> Row:
        return super().as_json({"warnings": []} | row, words)

    def create(self, request: Request) -> Response:
        values = self.values(request)
        return self.outcome_of(type(self).save, self.parent(values), values)

    def parent(self, values: Mapping[str, Any]) -> Any:
        """The row that the service takes for a new one."""
        return None

    def step(self, request: Request, service: Callable[..., Any]) -> Response:
        return self.outcome_of(service, self.get_object(), self.values(request))

    def outcome_of(self, service: Callable[..., Any], row: Any, values: Mapping[str, Any]) -> Response:
        outcome = carry_out(service, row, values)
        response = self.answer(status.HTTP_201_CREATED if outcome.is_new else status.HTTP_200_OK, pk=outcome.row.pk)
        response.data["warnings"] += [get_translator(local=False)(each) for each in outcome.warnings]
        return response


class Changeable(Sendable, Editable):
    def update(self, request: Request, partial: bool = False, **_lookup: Any) -> Response:
        return self.outcome_of(type(self).save, self.get_object(), self.values(request, partial))
