"""The serializers of the API. Energies are in kWh."""

from rest_framework import serializers

from core.api import fields
from core.ui.cells import with_unit
from formats.toe.columns import VOLUMES
from formats.toe.volumes import Key
from market.toe import queries

_LOADED_BY = "The DSO that loaded it. Null for the TSO."


class _Amounts(serializers.Serializer):
    id = serializers.IntegerField()
    month = fields.text("As `2026-10`.")
    quarters = serializers.IntegerField(help_text="Quarter-hour values above zero.")
    energy = fields.decimal(3, "In kWh.")


class ToeDeliverySerializer(_Amounts):
    dso = fields.text(_LOADED_BY, null=True)
    access_points = serializers.IntegerField()
    changed_at = serializers.DateTimeField()


class ToeMonthSerializer(_Amounts):
    access_points = serializers.IntegerField()
    status = serializers.CharField(help_text=f"One of: {', '.join(queries.STATUSES)}.")
    due = serializers.DateField()
    kept_until = serializers.DateField()


class ToePartySerializer(serializers.Serializer):
    role = serializers.CharField(help_text=f"One of: {', '.join(queries.ROLES)}.")
    enterprise_number = serializers.CharField()
    name = serializers.CharField(allow_null=True)
    csm = fields.decimal(3, "In kWh.")
    opt_out = fields.decimal(3, "In kWh.")
    pass_through = fields.decimal(3, "In kWh.")


class ToeTotalSerializer(serializers.Serializer):
    type = serializers.CharField()
    files = serializers.IntegerField()
    quantity = fields.decimal(3, "The sum of the quantities in these files, in kW.")
    energy = fields.decimal(3, "In kWh.")


class ToeFileSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="In `market/messages/`, which gives the file itself.")
    type = serializers.CharField()
    name = serializers.CharField()
    receiver = serializers.CharField()


class ToeGenerationSerializer(serializers.Serializer):
    transaction = serializers.CharField()
    made_at = serializers.DateTimeField()
    agree = serializers.BooleanField(help_text="TOE01, TOE02 and TOE04 sum to the same total.")
    totals = ToeTotalSerializer(many=True)
    files = ToeFileSerializer(many=True)


class ToeWholeMonthSerializer(ToeMonthSerializer):
    parties = ToePartySerializer(many=True)
    obstacles = serializers.ListField(child=serializers.CharField(), help_text="Why the files cannot be made.")
    generation = ToeGenerationSerializer(allow_null=True, help_text="The last files. Null for a DSO.")


ToeSeriesSerializer = type(
    "ToeSeriesSerializer",
    (_Amounts,),
    {"dso": fields.text(_LOADED_BY, null=True)}
    | {name: serializers.CharField(allow_null=not VOLUMES[name].required) for name in Key._fields},
)


class ToeValueSerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    power = fields.decimal(6, "In kW.")


ToeWholeSeriesSerializer = type(
    "ToeWholeSeriesSerializer", (ToeSeriesSerializer,), {"values": ToeValueSerializer(many=True)}
)
ToeRowSerializer = type(
    "ToeRowSerializer",
    (serializers.Serializer,),
    {
        column.name: serializers.CharField(
            max_length=100,
            required=column.required,
            allow_null=not column.must_be_filled,
            allow_blank=not column.must_be_filled,
            help_text=str(with_unit(column)),
        )
        for column in VOLUMES.columns
    },
)


class ToeVolumesSerializer(serializers.Serializer):
    volumes = ToeRowSerializer(many=True, allow_empty=False)


class ToeLoadedSerializer(serializers.Serializer):
    month = fields.text("As `2026-10`.")
    rows = serializers.IntegerField()
    message = serializers.IntegerField(allow_null=True, help_text="In `market/messages/`. Null if nothing was new.")
    warnings = serializers.ListField(child=serializers.CharField())
