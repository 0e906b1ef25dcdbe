"""The request and the answer of `files/{id}/undo/`."""

from rest_framework import serializers


class UndoRequestSerializer(serializers.Serializer):
    dry_run = serializers.BooleanField(default=False, help_text="Answer with what it would do, and change nothing.")


class BlockingRecordSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    label = serializers.CharField()  # type: ignore[assignment]
    url = serializers.CharField(allow_null=True, help_text="The path of its page, if it has one.")
    changed = serializers.ListField(child=serializers.CharField(), help_text="The fields at fault, if known.")
    at = serializers.DateTimeField(allow_null=True)
    by = serializers.CharField(allow_null=True)
    file = serializers.CharField(allow_null=True, help_text="The later file that wrote it, if any.")
    file_id = serializers.IntegerField(allow_null=True)


class BlockerSerializer(serializers.Serializer):
    cause = serializers.CharField()
    type = serializers.CharField(help_text="As in the audit trail.")
    count = serializers.IntegerField()
    examples = BlockingRecordSerializer(many=True)


class UndoneRecordsSerializer(serializers.Serializer):
    type = serializers.CharField(help_text="As in the audit trail.")
    removed = serializers.IntegerField()
    restored = serializers.IntegerField()
    removals = serializers.ListField(child=serializers.CharField(), help_text="The first few.")
    restorations = serializers.ListField(
        child=serializers.DictField(), help_text="The first few. `changes` holds `[now, afterwards]` by field."
    )


class UndoSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    status = serializers.CharField(help_text="The file's.")
    possible = serializers.BooleanField()
    reasons = serializers.ListField(child=serializers.CharField(), help_text="Empty if it is possible.")
    blockers = BlockerSerializer(many=True)
    records = UndoneRecordsSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())
    stations = serializers.ListField(
        child=serializers.DictField(),
        allow_null=True,
        help_text="The effect on the stations that remain. Only the dry run of a small register file gives it.",
    )
