from rest_framework import serializers

from common.progress import Step
from common.questions import ANSWER, CHOICES
from core.exchange.causes import LONGEST_MEND
from core.exchange.models import FileStatus
from core.exchange.views import CHANNELS
from formats.tables.limits import ROWS
from formats.tables.reader import DECIMAL_MARKS


class AnswersSerializer(serializers.Serializer):
    answer = serializers.ListField(
        child=serializers.RegexField(ANSWER),
        required=False,
        help_text="`KEY=CHOICE` answers one of the report's `questions`; a choice alone, all others that offer it.",
    )


class MendSerializer(serializers.Serializer):
    file = serializers.CharField(max_length=255)
    sheet = serializers.CharField(max_length=255, allow_blank=True, default="")
    row = serializers.IntegerField(min_value=1, max_value=ROWS)
    column = serializers.CharField(max_length=500)
    value = serializers.CharField(max_length=LONGEST_MEND, allow_blank=True)


class InstructionsSerializer(AnswersSerializer):
    mapping = serializers.JSONField(required=False, help_text="Says what a register file's columns mean.")
    propose_mapping = serializers.BooleanField(
        required=False, help_text="Answer 409, with a `proposed_mapping` to complete."
    )
    sound_only = serializers.BooleanField(
        required=False, help_text="Set a register file's faulty stations aside. `rest/` then gives their rows."
    )


class PreviewSerializer(InstructionsSerializer):
    mends = MendSerializer(many=True, required=False, help_text="Corrections of cells, each at the place of a fault.")


class UploadSerializer(InstructionsSerializer):
    file = serializers.FileField(allow_empty_file=True)
    dry_run = serializers.BooleanField(default=False, help_text="Only preview. `confirm/` then loads it.")
    decimal = serializers.ChoiceField(list(DECIMAL_MARKS), required=False, help_text="Settles numbers such as 812.345.")


class FaultSerializer(serializers.Serializer):
    level = serializers.ChoiceField(["error", "warning", "note"])
    code = serializers.CharField(allow_blank=True)
    file = serializers.CharField(allow_blank=True)
    sheet = serializers.CharField(allow_blank=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class OfferedChoiceSerializer(serializers.Serializer):
    choice = serializers.CharField(help_text=", ".join(f"`{choice}`" for choice in CHOICES))
    label = serializers.CharField()  # type: ignore[assignment]


class FileQuestionSerializer(serializers.Serializer):
    key = serializers.CharField()
    file = serializers.CharField(allow_blank=True)
    sheet = serializers.CharField(allow_blank=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_blank=True)
    message = serializers.CharField()
    choices = OfferedChoiceSerializer(many=True)
    answer = serializers.CharField(allow_null=True)


class CauseSerializer(serializers.Serializer):
    file = serializers.CharField(allow_blank=True)
    sheet = serializers.CharField(allow_blank=True)
    column = serializers.CharField(allow_blank=True)
    message = serializers.CharField(help_text="That of the first error.")
    count = serializers.IntegerField()
    rows = serializers.ListField(child=serializers.IntegerField())


class ReportSerializer(serializers.Serializer):
    rows = serializers.IntegerField()
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    counts = serializers.ListField(
        child=serializers.DictField(), help_text="Per type of record: `added` and `changed`."
    )
    edits = serializers.ListField(child=serializers.DictField(), help_text="`changes` holds `[old, new]` by field.")
    errors = serializers.IntegerField()  # type: ignore[assignment]
    faults = FaultSerializer(many=True)
    causes = CauseSerializer(many=True, help_text="The errors of a register file or other table, grouped.")
    stations = serializers.DictField(
        allow_null=True, help_text="How many are `sound` and `faulty`, if the faulty ones can be set aside."
    )
    proposed_mapping = serializers.DictField(allow_null=True)
    open_questions = serializers.IntegerField(help_text="While there are any, nothing of the file is stored.")
    questions = FileQuestionSerializer(many=True)
    summary = serializers.ListField(child=serializers.DictField(), help_text="Of a metering file: `label` and `value`.")
    figures = serializers.DictField(help_text="The same, for programs.")


class FileSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    type = serializers.CharField(allow_null=True)
    status = serializers.ChoiceField(FileStatus.values)
    size = serializers.IntegerField()
    sha256 = serializers.CharField(allow_null=True)
    party = serializers.CharField(allow_null=True)
    received_at = serializers.DateTimeField()
    channel = serializers.ChoiceField(list(CHANNELS), allow_null=True, help_text="How it came in.")
    step = serializers.ChoiceField(
        [str(each) for each in Step if each != Step.PLANNING],
        allow_null=True,
        help_text="What is being done with it now.",
    )
    progress = serializers.IntegerField(
        allow_null=True, help_text="Percent of the step that is done, or 0 if unknown. Null once the work has ended."
    )
    refused_parts = serializers.IntegerField(help_text="Errors that refuse only a line or a value of a metering file.")
    same_as = serializers.IntegerField(allow_null=True, help_text="The file that this one repeats.")
    undone_at = serializers.DateTimeField(allow_null=True)
    undone_by = serializers.CharField(allow_null=True, help_text="Null if it was undone on the command line.")
    report = ReportSerializer()
