"""The serializers of the monthly process."""

from rest_framework import serializers

from core.api import fields, serializer_for
from market.allocation import columns
from market.allocation.models import CalculationKind
from market.allocation.steps.machine import Event, Step
from market.masterdata.columns import GOS
from market.processes import Edition


class AllocationWaitSerializer(serializers.Serializer):
    party = serializers.CharField(help_text="A DSO's code, `tso`, or for a DSO `others`.")
    task = serializers.CharField()
    due = serializers.DateTimeField()


class AllocationMonthSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    gos = serializers.CharField()
    gos_ean = serializers.CharField(allow_null=True)
    month = serializers.CharField(help_text="As `2026-10`.")
    edition = serializers.ChoiceField(Edition.values)
    step = serializers.ChoiceField([step.value for step in Step])
    since = serializers.DateTimeField()
    turn = serializers.IntegerField(help_text="Goes up each time the month moves.")
    waits = AllocationWaitSerializer(many=True)
    waits_for_me = serializers.BooleanField()
    due = serializers.DateTimeField(allow_null=True)
    is_late = serializers.BooleanField()
    grf_version = serializers.IntegerField()
    icfdai_version = serializers.IntegerField()
    publications = serializers.IntegerField()
    icf = fields.decimal(None, "In MIG 6, a check of the clearing house's figure.", null=True)
    dai = fields.decimal(None, "In kWh.", null=True)
    reason = serializers.CharField(allow_null=True)
    infeed_sent_at = serializers.DateTimeField(allow_null=True)
    infeed_changed_on = serializers.DateField(allow_null=True)
    changed_by_correction = serializers.BooleanField(
        help_text="A correction of a meter line is a cause of that change."
    )


class AllocationCalculationSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(CalculationKind.values)
    number = serializers.CharField()
    at = serializers.DateTimeField()
    icf = fields.decimal(None, null=True)
    dai = fields.decimal(None)
    final_at = serializers.DateTimeField(allow_null=True)
    final_as = serializers.CharField(allow_null=True, help_text="The version under which it was closed or published.")


class AllocationVersionSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    dso = serializers.CharField()
    number = serializers.CharField()
    grf_version = serializers.IntegerField(allow_null=True)
    at = serializers.DateTimeField()
    message_id = serializers.IntegerField()
    differing_lines = serializers.IntegerField(help_text="S88 and S98 lines that drew a warning.")


class AllocationVersionsSerializer(serializers.Serializer):
    calculations = AllocationCalculationSerializer(many=True)
    allocations = AllocationVersionSerializer(many=True)
    findings = serializers.ListField(child=serializers.CharField(), help_text="About the latest allocations.")


class AllocationActionsSerializer(serializers.Serializer):
    actions = serializers.ListField(child=serializers.CharField(help_text=", ".join(Event)))


class AllocationInfeedSerializer(serializers.Serializer):
    is_ready = serializers.BooleanField()
    shortcomings = serializers.ListField(child=serializers.CharField())
    missing = serializers.ListField(child=serializers.DateTimeField())
    unvalidated = serializers.ListField(child=serializers.DateTimeField())
    unlinked = serializers.ListField(child=serializers.DateTimeField(), help_text="A line waits for a link.")
    changed = serializers.ListField(child=serializers.DateTimeField(), help_text="Since the last calculation.")


class AllocationHourSerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    gas_day = serializers.DateField()
    hour = serializers.IntegerField()
    infeed = fields.decimal(None, null=True)
    production = fields.decimal(None, null=True)
    consumption = fields.decimal(None, null=True)
    difference = fields.decimal(None, null=True)
    grf = fields.decimal(None, null=True)
    residue = fields.decimal(None, null=True)


class AllocationSeriesSerializer(serializers.Serializer):
    dso = serializers.CharField()
    number = serializers.CharField()
    shipper = serializers.CharField()
    shipper_name = serializers.CharField(allow_null=True)
    segment = serializers.CharField()
    direction = serializers.CharField()
    energy = fields.decimal(None)
    all_dsos = fields.decimal(None, null=True)
    values = serializers.ListField(child=fields.decimal(None), help_text="One for each of `hours`.")


class AllocationResultsSerializer(serializers.Serializer):
    calculation = serializers.IntegerField(allow_null=True)
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="Empty if the infeed is whole and as used."
    )
    hours = AllocationHourSerializer(many=True)
    series = AllocationSeriesSerializer(many=True)


class AllocationSentSerializer(serializers.Serializer):
    messages = serializers.ListField(child=serializers.IntegerField(), help_text="In the log.")


class LoadProfileSerializer(serializers.Serializer):
    month = serializers.CharField(help_text="As `2026-10`.")
    slp = serializers.CharField()
    hours = serializers.IntegerField()
    standard_hours = serializers.IntegerField()
    real_hours = serializers.IntegerField()


OpeningSerializer = serializer_for("AllocationOpening", (columns.MONTH, GOS.but(required=False)))
MonthSerializer = serializer_for("AllocationPeriod", (columns.MONTH,))
DaySerializer = serializer_for("AllocationDay", (columns.GAS_DAY,))
DecisionSerializer = serializer_for("AllocationDecision", (columns.DECISION, columns.REASON, columns.TURN))
AnswerSerializer = serializer_for("AllocationAnswer", (columns.ANSWER, columns.TURN))
