from rest_framework import serializers

from portal.history import ACTIONS, AUDIT_FILTERS, AUDIT_ROWS, CHANNELS
from ui.api import Listable


class AuditEntrySerializer(serializers.Serializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    user = serializers.CharField(allow_null=True)
    party = serializers.CharField(allow_null=True)
    channel = serializers.ChoiceField(list(CHANNELS))
    file = serializers.CharField(allow_null=True)
    action = serializers.ChoiceField(list(ACTIONS))
    type = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    changes = serializers.DictField(help_text="`[old, new]` by field.")


class AuditViewSet(Listable):
    """Who changed what, newest first."""

    source = AUDIT_ROWS
    serializer_class = AuditEntrySerializer
    filters = AUDIT_FILTERS
    search = ("label",)
    unsortable = ("file", "changes")
