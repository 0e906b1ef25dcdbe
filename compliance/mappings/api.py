from rest_framework import serializers

from common.messages import Translator
from compliance.mappings import services
from compliance.mappings.queries import MAPPING_ROWS
from core.api import Creatable, Deletable, Readable
from core.ui.rows import Row


class MappingSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=255)
    saved_at = serializers.DateTimeField(read_only=True)
    mapping = serializers.DictField(help_text="The document that `files/` and `--mapping` take.")


class MappingViewSet(Readable, Creatable, Deletable):
    """Your party's saved mappings. A new one replaces any for the same headers."""

    source = MAPPING_ROWS
    serializer_class = MappingSerializer
    search = ("name",)
    unsortable = ("mapping",)
    upserts = True
    save = staticmethod(services.save_mapping)
    remove = staticmethod(services.delete_mapping)

    def as_json(self, row: Row, words: Translator) -> Row:
        # In a mapping an empty text is an answer, and null is not.
        return super().as_json(row, words) | {"mapping": row["mapping"]}
