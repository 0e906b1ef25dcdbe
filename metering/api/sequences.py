from rest_framework import serializers
from rest_framework.request import Request

from core.api import Listable
from core.ui.rows import Row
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

    source = sequences.NUMBERED
    serializer_class = SequenceGapSerializer
    filters = sequences.FILTERS
    search = sequences.SEARCH

    @classmethod
    def sortable(cls) -> dict[str, str]:
        return {name: name for name in cls.field_names()}

    def calculated_rows(self, request: Request) -> list[Row]:
        return sequences.open_rows()


ROUTES = {"sequence-gaps": SequenceGapViewSet}
