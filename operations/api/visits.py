from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api import Creatable, Editable, Readable, fields, serializer_for
from core.parties.columns import SIDE
from core.parties.queries import BY_DSO
from operations import columns
from operations.api.base import row_serializer
from operations.queries.visits import KEY_ROWS, STATUSES, VISIT_FILTERS, VISIT_ROWS, VISIT_SEARCH
from operations.services import visits as services
from stations.api import BY_STATION
from stations.columns import STATION

VisitSerializer = row_serializer(
    "Visit",
    (STATION, *columns.VISIT, columns.COMPETENT),
    write_only=["competent"],
    dso=fields.text(),
    sender=fields.one_of(SIDE.labels),
    status=fields.one_of(STATUSES),
    voucher=fields.text(null=True),
    entered_at=fields.moment(),
    left_at=fields.moment(null=True),
)


class VisitViewSet(Readable, Creatable):
    """A POST signs a visitor of the caller's party in, as of now."""

    source = VISIT_ROWS
    serializer_class = VisitSerializer
    filters = VISIT_FILTERS
    search = VISIT_SEARCH
    save = staticmethod(services.sign_in)
    upserts = True

    @extend_schema(responses=VisitSerializer)
    @action(
        detail=True,
        methods=["post"],
        url_path="sign-out",
        serializer_class=serializer_for("VisitEnd", [columns.LEFT_AT]),
    )
    def sign_out(self, request: Request, **_lookup: Any) -> Response:
        """By the party that sent the visitor."""
        return self.step(services.sign_out)


class KeysViewSet(Readable, Creatable, Editable):
    """One per station, which either party writes. A POST for a station that has one changes it."""

    source = KEY_ROWS
    serializer_class = row_serializer("KeyArrangement", (STATION, columns.ARRANGEMENT), dso=fields.text())
    filters = (BY_STATION, BY_DSO)
    save = staticmethod(services.save_keys)
    upserts = True
