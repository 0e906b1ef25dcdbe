from rest_framework import serializers

from core.api import Listable
from metering.queries import sequences


class SequenceGapSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(list(sequences.KINDS))
    sender = serializers.CharField(help_text="The GLN in the file's name.")
    receiver = serializers.CharField(help_text="The GLN in the file's name.")
    first = serializers.IntegerField()
    last = serializers.IntegerField(help_text="Below `first` if the counter wrapped within the gap.")
    count = serializers.IntegerField(help_text="The files that are missing, or that share the number.")
    file = serializers.CharField(help_text="The file that follows the gap, or the last one with the repeated number.")
    file_id = serializers.IntegerField()
    received_at = serializers.DateTimeField()


class SequenceGapViewSet(Listable):
    """Sequence numbers of NPS files that are missing, or that different files share."""

    source = sequences.GAP_ROWS
    serializer_class = SequenceGapSerializer
    filters = sequences.FILTERS
    search = sequences.SEARCH


ROUTES = {"sequence-gaps": SequenceGapViewSet}
