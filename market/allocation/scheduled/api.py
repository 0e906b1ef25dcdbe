from rest_framework import serializers

from core.api import Listable
from market.allocation.scheduled.queries import DISPATCHES, FILTERS, SEARCH, STATUSES, SUBJECTS


class ScheduledMessageSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    subject = serializers.CharField(help_text=f"One of: {', '.join(SUBJECTS)}.")
    period = serializers.CharField(help_text="A KCFD's gas day, or the infeed's month.")
    to = serializers.CharField(help_text="A DSO's code or, for the validated infeed, the GOS.")
    due = serializers.DateField()
    status = serializers.CharField(help_text=f"One of: {', '.join(STATUSES)}.")
    sent_at = serializers.DateTimeField(allow_null=True)
    problems = serializers.ListField(child=serializers.CharField(), help_text="Why it has not left, or what it lacked.")


class ScheduledMessageViewSet(Listable):
    """For the TSO: each KCFD and INFEED-GCV whose deadline has come, and whether it has left."""

    source = DISPATCHES
    serializer_class = ScheduledMessageSerializer
    filters, search = FILTERS, SEARCH
    unsortable = ("problems",)
