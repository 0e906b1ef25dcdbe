from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import say
from compliance import queries
from compliance.columns.causes import CAUSE
from compliance.services import causes
from core.api import Creatable, Deletable, Editable, Readable, fields, serializer_for
from core.ui.selection import Filter
from formats.tables.kinds import Whole
from formats.tables.schema import Column
from stations.api import BY_STATION

_CHECK = Column("series_check", say("Series check"), Whole(1, 2**62))
_CONTROL = Column("control", say("Control"), Whole(1, 2**62), help=say("In place of a series check."))


class CauseViewSet(Readable, Creatable, Editable, Deletable):
    """The cause of a case. Writing one accepts it for your party, and ends the other's acceptance."""

    source = queries.CAUSE_ROWS
    serializer_class = serializer_for(
        "CheckCause",
        (_CHECK, _CONTROL, *CAUSE),
        id=fields.id_field(),
        station=fields.text(),
        tso_accepted_on=serializers.DateField(read_only=True, allow_null=True),
        dso_accepted_on=serializers.DateField(read_only=True, allow_null=True),
    )
    filters = (BY_STATION, *map(Filter.on, (_CHECK, _CONTROL)), Filter.on(CAUSE[0]))
    save = staticmethod(causes.save_cause)
    remove = staticmethod(causes.delete_cause)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, **_lookup: Any) -> Response:
        """Accept it for your party. Send `If-Match` to accept only what you have read."""
        return self.step(causes.accept_cause, {})

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **_lookup: Any) -> Response:
        """Take your party's acceptance back. That can reopen the case."""
        return self.step(causes.withdraw_acceptance, {})
