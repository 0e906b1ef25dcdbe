from typing import Any

from rest_framework import serializers

from common.text import tidy
from core.api import fields, serializer_for
from core.api.serializers import ColumnSerializer
from incidents import columns
from incidents.models import EntryKind, Status, Via

_Columns: Any = serializer_for("Incident", columns.REPORT, write_only=["measures"])


class IncidentSerializer(_Columns):  # type: ignore[misc]
    id = fields.id_field()
    status = serializers.ChoiceField(Status.values, read_only=True, help_text="As it stands for the caller's party.")
    other_stations = serializers.ListField(
        child=serializers.CharField(max_length=140), required=False, allow_null=True, help_text="Further stations."
    )
    dsos = fields.texts("The DSOs of the stations, at that moment.")
    reporter = fields.text("The party that reported it.")
    reported_by = fields.text()
    reported_at = fields.moment()
    acknowledged_at = fields.moment("By the party that did not report it.", null=True)
    resolved_at = fields.moment(null=True)
    closed_at = fields.moment(null=True)
    awaiting = fields.texts("The parties that have not acknowledged.")
    unreachable = fields.texts(
        "The parties whose dispatching has no address, or was sent nothing in 30 s. Telephone them."
    )
    warnings = fields.texts("The same in words, to show to whoever reported it.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        others = [tidy(each) for each in attrs.pop("other_stations", None) or []]
        return ColumnSerializer.validate(self, attrs) | {"other_stations": others}


CallSerializer = serializer_for("IncidentCall", (columns.CALLED, columns.SPOKE_TO, columns.REMARK))
NoteSerializer = serializer_for("IncidentNote", (columns.TEXT, columns.NOTE_KIND, columns.FOR_DSO))
StepSerializer = serializer_for("IncidentStep", (columns.REMARK, columns.FOR_DSO))


class IncidentEntrySerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    kind = serializers.ChoiceField(EntryKind.values)
    event = serializers.CharField(help_text="What happened, in words.")
    text = serializers.CharField(allow_null=True)
    author = serializers.CharField(allow_null=True)
    party = serializers.CharField(allow_null=True, help_text="The party that was told, called or acknowledging.")
    name = serializers.CharField(allow_null=True, help_text="Who was spoken to, or used the link.")
    via = serializers.ChoiceField(Via.values, allow_null=True)
    dsos = fields.texts("The DSOs that can read it.")


class IncidentPartySerializer(serializers.Serializer):
    party = serializers.CharField()
    status = serializers.ChoiceField(Status.values)
    acknowledged_at = serializers.DateTimeField(allow_null=True, help_text="By this party.")
    acknowledged_via = serializers.ChoiceField(Via.values, allow_null=True)
    acknowledged_by = serializers.CharField(allow_null=True, help_text="The user who did, or who logged the call.")
    acknowledged_name = serializers.CharField(allow_null=True, help_text="Who was spoken to, or used the link.")
    repeats = serializers.IntegerField()
    waiting = serializers.IntegerField(help_text="Messages.")
    sent = serializers.IntegerField()
    filed = serializers.IntegerField(help_text="Written to a file, as no server is set. These reach nobody.")
    failed = serializers.IntegerField()
    warning = serializers.CharField(allow_null=True, help_text="Why its dispatching must be telephoned.")


class IncidentAttachmentSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    incident = serializers.IntegerField()
    dso = serializers.CharField(help_text="A file for several DSOs is listed once for each.")
    name = serializers.CharField()
    content_type = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()


class IncidentAttachSerializer(serializers.Serializer):
    incident = serializers.IntegerField()
    attachment = serializers.FileField(help_text="A PDF, JPEG or PNG of at most 10 MiB.")
    dso = serializers.CharField(required=False, max_length=100, help_text=str(columns.FOR_DSO.help))


class IncidentTimesSerializer(serializers.Serializer):
    period = serializers.CharField(help_text="Of the report, in Belgian time: 2026-12, 2026-Q4 or 2026.")
    incidents = serializers.IntegerField()
    acknowledge_count = serializers.IntegerField(help_text="Those that the other party has acknowledged.")
    acknowledge_median = serializers.IntegerField(allow_null=True, help_text="Seconds from the report.")
    acknowledge_longest = serializers.IntegerField(allow_null=True)
    resolve_count = serializers.IntegerField()
    resolve_median = serializers.IntegerField(allow_null=True, help_text="Seconds from the report.")
    resolve_longest = serializers.IntegerField(allow_null=True)
