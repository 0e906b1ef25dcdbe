"""The payloads and answers of the API."""

from typing import Any

from rest_framework import serializers

from common.status import STATUSES
from compliance.columns import VERDICT
from compliance.labels import OBLIGATION_KINDS
from compliance.proposals import columns, queries
from core.api import serializer_for
from core.api.serializers import ColumnSerializer
from stations.amendments import SUBJECTS


class ProposalSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    station = serializers.CharField()
    dso = serializers.CharField()
    subject = serializers.ChoiceField(list(SUBJECTS))
    about = serializers.CharField(help_text="The station's field, the day of the change or the year of the volume.")
    old = serializers.DictField(allow_null=True, help_text="By field; null for a record to add.")
    new = serializers.DictField(allow_null=True, help_text="By field; null for a record to delete.")
    description = serializers.CharField()
    status = serializers.ChoiceField(list(queries.STATUSES))
    file = serializers.CharField(allow_null=True)
    proposed_by = serializers.CharField()
    proposed_at = serializers.DateTimeField()
    decided_by = serializers.CharField(allow_null=True)
    decided_at = serializers.DateTimeField(allow_null=True)
    reason = serializers.CharField(allow_null=True)


class DeclaredCheckSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="As in `series-checks/`, which has the readings.")
    station = serializers.CharField()
    dso = serializers.CharField()
    date = serializers.DateField()
    verdict = serializers.ChoiceField(list(VERDICT.labels))


class StatusEffectSerializer(serializers.Serializer):
    station = serializers.CharField()
    before = serializers.ChoiceField(list(STATUSES))
    after = serializers.ChoiceField(list(STATUSES))


class DueEffectSerializer(serializers.Serializer):
    station = serializers.CharField()
    kind = serializers.ChoiceField(list(OBLIGATION_KINDS))
    serial = serializers.CharField(allow_null=True)
    before = serializers.DateField(allow_null=True)
    after = serializers.DateField(allow_null=True)


class AffectedCostSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    station = serializers.CharField()
    date = serializers.DateField()
    kind = serializers.CharField()
    amount = serializers.DecimalField(None, 2)


class BearerEffectSerializer(AffectedCostSerializer):
    before = serializers.CharField(allow_null=True, help_text="Who bears it.")
    after = serializers.CharField(allow_null=True)


class EffectSerializer(serializers.Serializer):
    obstacle = serializers.CharField(allow_null=True, help_text="Why it cannot be confirmed. The lists are then empty.")
    day = serializers.DateField(help_text="The day for which the statuses and due dates hold.")
    statuses = StatusEffectSerializer(many=True)
    due = DueEffectSerializer(many=True)
    costs = BearerEffectSerializer(many=True)


class MovingStationSerializer(serializers.Serializer):
    station = serializers.CharField()
    next_move = serializers.DateField(allow_null=True, help_text="A later move that is on record, and stays.")


class MoveOutcomeSerializer(serializers.Serializer):
    stations = MovingStationSerializer(many=True)
    spares = serializers.ListField(child=serializers.CharField())
    instruments = serializers.ListField(child=serializers.CharField())
    costs = AffectedCostSerializer(many=True, help_text="Those of days that become the new DSO's.")
    plans = serializers.IntegerField(help_text="The former DSO's, for the new one to take over.")
    proposals = serializers.IntegerField(help_text="The waiting ones, which lapse.")
    day = serializers.DateField(help_text="The day for which the statuses and due dates hold.")
    statuses = StatusEffectSerializer(many=True)
    due = DueEffectSerializer(many=True)


class DecidedSerializer(serializers.Serializer):
    ids = serializers.ListField(child=serializers.IntegerField())


class _WithExtraFields(ColumnSerializer):
    """Fields that are no columns pass as they are."""

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return attrs | super().validate({name: value for name, value in attrs.items() if name in self.columns})


def _payload(name: str, own: Any, **others: serializers.Field) -> type[ColumnSerializer]:
    return type(f"{name}Serializer", (_WithExtraFields, serializer_for(name, own, (), **others)), {})


def _ids(**options: Any) -> serializers.ListField:
    each = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    return serializers.ListField(child=each, allow_empty=False, max_length=queries.AT_ONCE, **options)


Rejection = serializer_for("Rejection", [columns.REASON])
ConfirmProposals = _payload("ConfirmProposals", [columns.OF_DSO], ids=_ids(required=False))
RejectProposals = _payload("RejectProposals", [columns.OF_DSO, columns.REASON], ids=_ids(required=False))
ConfirmChecks = _payload("ConfirmChecks", [], ids=_ids())
RejectChecks = _payload("RejectChecks", [columns.REASON], ids=_ids())
MoveStations = _payload(
    "MoveStations",
    columns.MOVE,
    stations=serializers.ListField(
        child=serializers.CharField(max_length=32),
        required=False,
        allow_empty=False,
        help_text="Their codes. Without it, all that are the DSO's on that day.",
    ),
    dry_run=serializers.BooleanField(default=False, help_text="Only preview."),
)
