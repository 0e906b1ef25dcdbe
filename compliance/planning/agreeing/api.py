"""The actions of `plans/` that propose and answer dates, for one plan and for many."""

from typing import Any, ClassVar

from django.db.models import Q
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Fault, Place, Refused
from common.messages import say
from common.types import Values
from compliance.planning.agreeing import batches, columns, services
from compliance.planning.agreeing.queries import plans_by_id, plans_for
from compliance.planning.columns import STATE, State
from compliance.planning.queries import PLAN_ROWS
from core.api import Listable, fields, serializer_for
from core.api.serializers import ColumnSerializer
from core.parties.columns import SIDE
from core.scope import current_viewer
from core.ui.i18n import get_translator
from core.writing import commit
from formats.tables.kinds import Date
from formats.tables.schema import Column

AGREEMENT_FIELDS: dict[str, Any] = {
    "state": fields.one_of(STATE.labels),
    "awaits": fields.one_of(SIDE.labels, null=True),
    "offered_date": serializers.DateField(read_only=True, allow_null=True, help_text="Offered instead of `date`."),
    "reason": fields.text("Why a date was declined, or another one offered.", null=True),
    "counterpart": fields.text("Who is there for the party that did not plan the work.", null=True),
    "notice": fields.id_field("The notice of the agreed visit.", null=True),
}
_PERIOD = (Column("date_from", say("From"), Date()), Column("date_to", say("Until"), Date()))
PlanAnswerSerializer = serializer_for("PlanAnswer", (columns.PLAN, columns.ANSWER, columns.SHOWN, *columns.DETAILS))


@extend_schema_field(PlanAnswerSerializer)
class _Answer(serializers.JSONField):
    """Checked one by one afterwards, so that an error can name its row."""


class _ManySerializer(ColumnSerializer):
    columns: ClassVar = {}
    changed = serializers.IntegerField(read_only=True, help_text="How many plans this changed.")
    warnings = fields.texts()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        lists = {name: attrs.pop(name) for name in ("ids", "answers") if name in attrs}
        return super().validate(attrs) | lists


class PlanChoiceSerializer(_ManySerializer):
    columns: ClassVar = {each.name: each for each in _PERIOD}
    ids = serializers.ListField(child=serializers.IntegerField(min_value=1, max_value=10**12), required=False)
    date_from = serializers.DateField(required=False)
    date_to = serializers.DateField(required=False)


class PlanAnswersSerializer(_ManySerializer):
    answers = serializers.ListField(child=_Answer(allow_null=True), write_only=True)


_PROPOSE = serializer_for("PlanPropose", [columns.SHOWN.but(required=False)])
_ACCEPT = serializer_for("PlanAccept", [columns.SHOWN, columns.COUNTERPART])
_DECLINE = serializer_for("PlanDecline", [columns.SHOWN, columns.REASON.but(required=True)])
_OFFER = serializer_for(
    "PlanOffer", [columns.SHOWN, columns.OFFERED_DATE.but(required=True), columns.REASON, columns.COUNTERPART]
)
_TAKE_BACK = serializer_for("PlanTakeBack", [columns.SHOWN.but(required=False)])


class AgreeingActions(Listable):
    def list(self, request: Request) -> Response:
        return self.list_with(request, self.filters, plans_for(request.query_params))

    @extend_schema(request=_PROPOSE)
    @action(detail=True, methods=["post"])
    def propose(self, request: Request, **_lookup: Any) -> Response:
        """By the planner's party: asks the other party to agree the date."""
        return self._one(services.propose_plan, _PROPOSE)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **_lookup: Any) -> Response:
        """By the planner's party: makes the plan a draft again."""
        return self.step(services.withdraw_plan, {})

    @extend_schema(request=_ACCEPT)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, **_lookup: Any) -> Response:
        """The other party accepts the planned date, or the planner accepts the offered one."""
        return self._one(services.accept_date, _ACCEPT)

    @extend_schema(request=_DECLINE)
    @action(detail=True, methods=["post"])
    def decline(self, request: Request, **_lookup: Any) -> Response:
        """The other party declines the planned date, or the planner declines the offered one and keeps its own."""
        return self._one(services.decline_date, _DECLINE)

    @extend_schema(request=_OFFER)
    @action(detail=True, methods=["post"])
    def offer(self, request: Request, **_lookup: Any) -> Response:
        """The other party offers another date, or the planner moves the plan and proposes that."""
        return self._one(services.offer_date, _OFFER)

    @extend_schema(request=_TAKE_BACK)
    @action(detail=True, methods=["post"], url_path="take-back")
    def take_back(self, request: Request, **_lookup: Any) -> Response:
        """Takes your party's last answer back."""
        return self._one(services.take_back_answer, _TAKE_BACK)

    @extend_schema(operation_id="plans_propose_many", request=PlanChoiceSerializer, responses=PlanChoiceSerializer)
    @action(detail=False, methods=["post"], url_path="propose", url_name="propose-many")
    def propose_many(self, request: Request) -> Response:
        """Proposes the plans in `ids`, or your party's drafts from `date_from` through `date_to`."""
        return _commit_all(services.propose_plan, self._chosen(Q(state=State.DRAFT)))

    @extend_schema(operation_id="plans_withdraw_many", request=PlanChoiceSerializer, responses=PlanChoiceSerializer)
    @action(detail=False, methods=["post"], url_path="withdraw", url_name="withdraw-many")
    def withdraw_many(self, request: Request) -> Response:
        """Withdraws the plans in `ids`, or your party's unagreed proposals from `date_from` through `date_to`."""
        return _commit_all(services.withdraw_plan, self._chosen(Q(state=State.PROPOSED)))

    @extend_schema(request=PlanAnswersSerializer, responses=PlanAnswersSerializer)
    @action(detail=False, methods=["post"], url_path="answer")
    def answer_many(self, request: Request) -> Response:
        """Gives many answers, all or none, in one e-mail to each recipient. An error is at `answers.0.reason`."""
        given = self.values(request, serializer=PlanAnswersSerializer)["answers"]
        rows = {f"answers.{index}": PlanAnswerSerializer(data=each) for index, each in enumerate(given)}
        wrong = {key: row.errors for key, row in rows.items() if not row.is_valid()}
        if errors := {f"{key}.{name}": texts for key, own in wrong.items() for name, texts in own.items()}:
            raise serializers.ValidationError(errors)
        return _commit_all(services.answer_plan, {key: row.validated_data for key, row in rows.items()})

    def _one(self, service: services.Step, serializer: Any) -> Response:
        plan = self.get_object()
        return self.answer_write(
            commit(batches.for_one, service, plan, self.values(self.request, serializer=serializer))
        )

    def _chosen(self, in_state: Q) -> dict[str, Values]:
        given = self.values(self.request, serializer=PlanChoiceSerializer)
        if given.keys() == {"date_from", "date_to"}:
            period = Q(date__range=(given["date_from"], given["date_to"]), person__party=current_viewer().party_id)
            ids = PLAN_ROWS.queryset().filter(in_state, period).values_list("pk", flat=True)
            return {f"plans.{pk}": {"id": pk} for pk in ids}
        if given.keys() != {"ids"}:
            raise Refused.because(say("Give either “ids”, or both “date_from” and “date_to”."))
        return {f"ids.{index}": {"id": pk} for index, pk in enumerate(given["ids"])}


def _commit_all(step: services.Step, items: dict[str, Values]) -> Response:
    plans = plans_by_id(values["id"] for values in items.values())
    if unknown := {key: values["id"] for key, values in items.items() if values["id"] not in plans}:
        faults = ((say("Number {number} is not known.", number=pk), Place(column=key)) for key, pk in unknown.items())
        raise Refused(Fault(*each) for each in faults)
    result = commit(batches.for_many, step, {key: ([plans[values["id"]]], values) for key, values in items.items()})
    return Response({"changed": result.row, "warnings": [*map(get_translator(local=False), result.warnings)]})
