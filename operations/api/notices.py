from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import Translator
from core.api import Creatable, Editable, Readable, fields, serializer_for
from core.parties.columns import SIDE
from core.ui.rows import Row
from formats.tables.schema import Column
from operations import columns, kinds
from operations.api.base import row_serializer
from operations.queries.notices import NOTICE_FILTERS, NOTICE_ROWS, NOTICE_SEARCH, STATUSES, remarks_on
from operations.services import answers
from operations.services import notices as services

NoticeSerializer = row_serializer(
    "Notice",
    (kinds.KIND, *(each.but(required=each is kinds.DESCRIPTION) for each in kinds.NOTICE_COLUMNS)),
    version=serializers.IntegerField(read_only=True),
    sender=fields.one_of(SIDE.labels),
    status=fields.one_of(STATUSES),
    awaits=fields.one_of(SIDE.labels, null=True),
    urgent=fields.flag("An urgent repair or a coupling."),
    told=fields.flag("Whether the sender's latest message had anyone to go to."),
    undelivered=fields.flag("For the sender: its latest message was not sent, so telephone. `warnings` says why."),
    overlaps=serializers.ListField(
        child=serializers.IntegerField(), read_only=True, help_text="Major works on the same station or GOS."
    ),
    announced_at=fields.moment(),
    confirmed_at=fields.moment(null=True),
    remark=fields.text(null=True),
    reason=fields.text("Why the other party declined, or offered other times.", null=True),
    offered_starts_at=fields.moment(null=True),
    offered_ends_at=fields.moment(null=True),
    of_visit=fields.flag("It follows an agreed visit, and changes only with that visit's plans."),
)


def _step_serializer(name: str, *own: Column) -> Any:
    return serializer_for(name, [*own, columns.VERSION])


class NoticeViewSet(Readable, Creatable, Editable):
    """Notices between the TSO and a DSO. Which fields a notice needs depends on its `kind`."""

    source = NOTICE_ROWS
    serializer_class = NoticeSerializer
    filters = NOTICE_FILTERS
    search = NOTICE_SEARCH
    save = staticmethod(services.save_notice)
    upserts = True

    def as_json(self, row: Row, words: Translator) -> Row:
        alarms = [row["alarm"]] if row["alarm"] else []
        return super().as_json(row | {"warnings": alarms + remarks_on(row), "undelivered": bool(alarms)}, words)

    @extend_schema(responses=NoticeSerializer)
    @action(detail=True, methods=["post"], serializer_class=_step_serializer("NoticeConfirm"))
    def confirm(self, request: Request, **_lookup: Any) -> Response:
        """By the party that received it."""
        return self.step(answers.confirm_notice)

    @extend_schema(responses=NoticeSerializer)
    @action(detail=True, methods=["post"], serializer_class=_step_serializer("NoticeDecline", *columns.DECLINE))
    def decline(self, request: Request, **_lookup: Any) -> Response:
        """By the party that received it. The notice stands until its sender changes, ends or cancels it."""
        return self.step(answers.decline_notice)

    @extend_schema(responses=NoticeSerializer)
    @action(detail=True, methods=["post"], serializer_class=_step_serializer("NoticeOffer", *columns.OFFER))
    def offer(self, request: Request, **_lookup: Any) -> Response:
        """By the party that received it: other times that would suit."""
        return self.step(answers.offer_times)

    @extend_schema(responses=NoticeSerializer)
    @action(detail=True, methods=["post"], url_path="take-back", serializer_class=_step_serializer("NoticeTakeBack"))
    def take_back(self, request: Request, **_lookup: Any) -> Response:
        """By the party that received it: withdraws its confirmation, refusal or offer."""
        return self.step(answers.take_back_answer)

    @extend_schema(responses=NoticeSerializer)
    @action(detail=True, methods=["post"], serializer_class=_step_serializer("NoticeAccept"))
    def accept(self, request: Request, **_lookup: Any) -> Response:
        """By its sender: the notice gets the offered times, and counts as confirmed."""
        return self.step(answers.accept_offer)

    @extend_schema(responses=NoticeSerializer)
    @action(
        detail=True, methods=["post"], serializer_class=serializer_for("NoticeEnd", [columns.ENDED_AT, columns.REMARK])
    )
    def end(self, request: Request, **_lookup: Any) -> Response:
        """By its sender: the work is done, or the network is back to normal."""
        return self.step(services.end_notice)

    @extend_schema(responses=NoticeSerializer)
    @action(detail=True, methods=["post"], serializer_class=serializer_for("NoticeCancel", [columns.REMARK]))
    def cancel(self, request: Request, **_lookup: Any) -> Response:
        """By its sender: it does not take place."""
        return self.step(services.cancel_notice)
