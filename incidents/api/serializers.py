from typing import Any

from rest_framework import serializers

from common.text import tidy
from incidents import columns
from incidents.models import Status
from ui.api import serializer_for
from ui.api.serializers import ColumnSerializer


def _codes(about: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), read_only=True, help_text=about)


def _moment(about: str = "") -> serializers.DateTimeField:
    return serializers.DateTimeField(read_only=True, allow_null=True, help_text=about)


_Columns: Any = serializer_for("Incident", columns.REPORT, write_only=["measures"])


class IncidentSerializer(_Columns):
    id = serializers.IntegerField(read_only=True)
    status = serializers.ChoiceField(Status.values, read_only=True, help_text="As it stands for the caller's party.")
    other_stations = serializers.ListField(
        child=serializers.CharField(max_length=140), required=False, allow_null=True, help_text="Further stations."
    )
    dsos = _codes("The DSOs of the stations, at that moment.")
    reporter = serializers.CharField(read_only=True, help_text="The party that reported it.")
    reported_by = serializers.CharField(read_only=True)
    reported_at = serializers.DateTimeField(read_only=True)
    acknowledged_at = _moment("By the party that did not report it.")
    resolved_at = _moment()
    closed_at = _moment()
    awaiting = _codes("The parties that have not acknowledged.")
    unreachable = _codes("Those of them whose dispatching has no e-mail address or mobile number. Telephone them.")
    warnings = _codes("The same in words, to show to whoever reported it.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        others = [tidy(each) for each in attrs.pop("other_stations", None) or []]
        return ColumnSerializer.validate(self, attrs) | {"other_stations": others}
