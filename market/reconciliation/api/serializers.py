"""The serializers for the messages. A message's own serializer only describes it: `files.documents` converts it."""

from typing import Any

from rest_framework import serializers

from core.api import serializer_for
from market.reconciliation import columns
from market.reconciliation.rules.codes import Code

_HEADER = (columns.SENDER, columns.RECEIVER, columns.MESSAGE_ID)


def _many(name: str, *fields: Any, **lists: Any) -> Any:
    return serializer_for(name, fields, **lists)(many=True)


RnInfoSerializer = serializer_for(
    "RnInfo",
    (*_HEADER, columns.MONTH, columns.NETWORK_POINT),
    mmcf=_many("RnInfoFactor", columns.MONTH, columns.MMCF.but(required=True)),
    combinations=_many(
        "RnInfoCombination",
        columns.SHIPPER,
        columns.SUPPLIER,
        columns.CATEGORY,
        months=_many("RnInfoEnergy", columns.MONTH, columns.OLD, columns.NEW),
    ),
)
RsInfoSerializer = serializer_for(
    "RsInfo", (*_HEADER, columns.MONTH), months=_many("RsInfoLine", *columns.RSINFO.columns[1:])
)
RsConfSerializer = serializer_for("RsConf", columns.RSCONF.columns)
SettleSerializer = serializer_for("Settle", (columns.MONTH, columns.WITHOUT_MISSING))


class ReasonSerializer(serializers.Serializer):
    code = serializers.CharField()
    place = serializers.CharField(allow_blank=True)
    reason = serializers.CharField(help_text="In the language of the Accept-Language header.")


ConfirmationSerializer = serializer_for(
    "Confirmation",
    [column.but(required=False) for column in _HEADER],
    return_code=serializers.ChoiceField([code.value for code in Code]),
    reasons=ReasonSerializer(many=True),
)


class AcceptedRnInfoSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    network_point = serializers.CharField()
    dso = serializers.CharField()
    month = serializers.CharField(help_text="As `2026-06`.")
    message_id = serializers.CharField()
    accepted_at = serializers.DateTimeField()


class IssuedRsInfoSerializer(serializers.Serializer):
    month = serializers.CharField(help_text="As `2026-06`.")
    shipper = serializers.CharField()
    message_id = serializers.CharField()
    made_at = serializers.DateTimeField()
    message = serializers.IntegerField(help_text="Its `id` in `market/messages/`, where it can be downloaded.")
    return_code = serializers.CharField(allow_null=True, help_text="Of the shipper's RSCONF, once that is recorded.")
