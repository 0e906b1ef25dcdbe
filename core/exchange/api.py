import time
from dataclasses import replace
from typing import Any

from django.db.models import TextField
from django.db.models.functions import Cast, Length
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.faults import Refused
from common.messages import Translator, say
from core.api import Readable
from core.api.viewsets import plain
from core.audit.display import disclose
from core.exchange import jobs, loading, services
from core.exchange.instructions import AS_IT_IS, Ask, Instructions
from core.exchange.models import FileStatus, InboxFile
from core.exchange.queries import FILE_ROWS
from core.exchange.reports import report_json
from core.exchange.serializers import AnswersSerializer, FileSerializer, PreviewSerializer, UploadSerializer
from core.exchange.undo import services as undoing
from core.exchange.undo.preview import describe
from core.exchange.undo.serializers import UndoRequestSerializer, UndoSerializer
from core.exchange.views import FILTERS, original_download, rest_download, uploaded_source
from core.hooks import HOOKS
from core.rest import AnyAccept
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.ui.selection import Filter
from formats.tables.mends import Mend
from formats.tables.writers import XLSX_TYPE

# The most that the reports of one page may hold together. In memory they take ten times as much.
REPORT_CHARACTERS = 20_000_000
_ANY_BODY = (parsers.JSONParser, parsers.MultiPartParser, parsers.FormParser)


def _instructions(earlier: Instructions, values: dict[str, Any]) -> Instructions:
    return replace(
        earlier.with_mends([Mend.from_json(each) for each in values.get("mends", ())]),
        mapping=HOOKS["checked_mapping"](values["mapping"]) if "mapping" in values else earlier.mapping,
        sound_only=values.get("sound_only", earlier.sound_only),
        ask=Ask.ALWAYS if values.get("propose_mapping") else Ask.NEVER,
    )


def _add_reports(rows: list[Row]) -> None:
    if len(rows) > 1 and sum(row["report_length"] for row in rows) > REPORT_CHARACTERS:
        message = say("The reports of these files are too large for one page. Ask for fewer at a time.")
        raise Refused.because(message, "page_size")
    reports = dict(InboxFile.objects.filter(pk__in=[row["id"] for row in rows]).values_list("pk", "report"))
    for row in rows:
        row["report"] = reports[row["id"]]
    disclose([(edit["type"], edit["changes"]) for row in rows for edit in row["report"]["edits"]])


def _ended(file: InboxFile, since: float) -> InboxFile:
    """Wait for a worker to finish the file, so that the caller gets the outcome.

    A large bulk file is not waited for.
    """
    return jobs.wait_for(file, since, unless=lambda busy: busy.is_bulk and busy.size > loading.LARGE_BYTES)


def _in_query(request: Request) -> Row:
    query = UndoRequestSerializer(data=request.query_params)
    query.is_valid(raise_exception=True)
    return dict(query.validated_data)


class FileViewSet(Readable):
    """The inbox: each file that came in, with its report."""

    source = FILE_ROWS.plus(report_length=Length(Cast("report", TextField()))).but(finish=_add_reports)
    serializer_class = FileSerializer
    filters = (*FILTERS, Filter("sha256", say("Checksum")))
    search = ("name",)
    unsortable = ("report", "step", "progress")
    parser_classes = (parsers.MultiPartParser,)

    def as_json(self, row: Row, words: Translator) -> Row:
        return super().as_json(row, words) | {"report": report_json(row["report"], words)}

    @extend_schema(request=UploadSerializer, responses=dict.fromkeys((201, 202, 400, 409), FileSerializer))
    def create(self, request: Request) -> Response:
        """Load a file. A refused one is answered with 400 and its report; only its original is kept.

        One that can mean two things is answered with 409 and its `questions`, and waits for their answers.
        A large metering file is answered with 202, and so is any file whose work takes minutes: ask for it again
        until its `progress` is null.
        """
        upload = UploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        values, since = upload.validated_data, time.monotonic()
        file = services.receive(
            uploaded_source(values["file"]),
            values.get("decimal"),
            load=not values["dry_run"],
            answers=values.get("answer", ()),
            instructions=_instructions(AS_IT_IS, values),
            may_queue=True,
        )
        return self._outcome(_ended(file, since), status.HTTP_201_CREATED)

    @extend_schema(request=AnswersSerializer, responses=dict.fromkeys((200, 202, 400, 409), FileSerializer))
    @action(detail=True, methods=["post"], parser_classes=_ANY_BODY)
    def confirm(self, request: Request, **_lookup: Any) -> Response:
        """Load a previewed file, or a waiting one with its answers.

        If the register has changed since, or a question is still open, the answer is 409 with a new report.
        """
        file, given = self.get_object(), AnswersSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        answers, since = given.validated_data.get("answer", ()), time.monotonic()
        if file.status == FileStatus.WAITING or (answers and not file.is_bulk):
            file = _ended(services.preview_again(file, None, answers, may_queue=True), since)
            if file.status != FileStatus.PREVIEWED:
                return self._outcome(file, status.HTTP_200_OK)
        file = _ended(services.confirm(file, may_queue=True), since)
        return self._outcome(
            file, status.HTTP_409_CONFLICT if file.status == FileStatus.PREVIEWED else status.HTTP_200_OK
        )

    @extend_schema(request=UndoRequestSerializer, responses=dict.fromkeys((200, 202, 409), UndoSerializer))
    @action(detail=True, methods=["post"], parser_classes=_ANY_BODY)
    def undo(self, request: Request, **_lookup: Any) -> Response:
        """Undo a loaded register file or contact sheet. If something later builds on it, the answer is 409.

        After a 202, ask for the file until its `progress` is null.
        """
        file, since = self.get_object(), time.monotonic()
        # Other routes take `dry_run` in the query. Overlooking it there would undo the file.
        asked = [self.values(request, serializer=UndoRequestSerializer), _in_query(request)]
        dry_run = any(each["dry_run"] for each in asked)
        outcome = describe(plan := undoing.plan_for(file), with_effect=dry_run)
        code: int = status.HTTP_200_OK if dry_run or outcome["possible"] else status.HTTP_409_CONFLICT
        if outcome["possible"] and not dry_run:
            file = _ended(undoing.undo(plan, may_queue=True), since)
            undoing.require_not_given_up(file)
            code = status.HTTP_202_ACCEPTED if file.is_busy else code
        return Response(plain(outcome | {"status": file.status}, get_translator(local=False)), code)

    @extend_schema(request=PreviewSerializer, responses=dict.fromkeys((200, 202, 400, 409), FileSerializer))
    @action(detail=True, methods=["post"], parser_classes=(parsers.JSONParser,))
    def preview(self, request: Request, **_lookup: Any) -> Response:
        """Preview a file that is not loaded yet again: with a mapping, corrections, or only its sound stations."""
        file, values, since = self.get_object(), self.values(request, serializer=PreviewSerializer), time.monotonic()
        told = _instructions(Instructions.from_json(file.instructions), values)
        file = services.preview_again(file, None, values.get("answer", ()), instructions=told, may_queue=True)
        return self._outcome(_ended(file, since), status.HTTP_200_OK)

    @extend_schema(responses={(200, XLSX_TYPE): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def rest(self, request: Request, **_lookup: Any) -> HttpResponse:
        """The rows that were set aside, as a workbook with their faults marked."""
        return rest_download(self.get_object())

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def original(self, request: Request, **_lookup: Any) -> HttpResponse:
        """The file as it came in."""
        return original_download(self.get_object())

    def _outcome(self, file: InboxFile, code: int) -> Response:
        if file.is_busy:
            code = status.HTTP_202_ACCEPTED
        elif file.status == FileStatus.WAITING:
            code = status.HTTP_409_CONFLICT
        return self.answer(status.HTTP_400_BAD_REQUEST if file.status == FileStatus.REFUSED else code, pk=file.pk)
