from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import say
from common.types import Values
from core.api import Creatable, Editable, Readable, fields, serializer_for
from core.parties.columns import SIDE
from core.parties.queries import BY_DSO
from core.ui.selection import Filter
from operations import columns
from operations.api.base import reference, referred_to, row_serializer
from operations.models import Scheme
from operations.queries.schemes import PROBLEM_ROWS, SCHEME_ROWS, SET_POINT_ROWS
from operations.services import schemes as services
from stations.api import BY_STATION
from stations.columns import STATION

_SCHEME = reference("scheme", say("Operating scheme"))
ProblemSerializer = row_serializer(
    "SchemeProblem",
    (_SCHEME, columns.PROBLEM),
    station=fields.text(),
    sender=fields.one_of(SIDE.labels),
    raised_at=fields.moment(),
    solution=fields.text(null=True),
    tso_agreed_at=fields.moment(null=True),
    dso_agreed_at=fields.moment(null=True),
    settled=fields.flag("Both parties have agreed to the solution."),
)


class SchemeViewSet(Readable, Creatable, Editable):
    """The pressures that the DSO supplies for a station of the TSO. A POST for a station that has them changes them."""

    source = SCHEME_ROWS
    serializer_class = row_serializer(
        "OperatingScheme",
        (STATION, *columns.PRESSURES),
        dso=fields.text(),
        special_case=fields.flag("The MOP is above 16 bar."),
        open_problem=fields.flag("A problem has not been settled."),
        requested_at=fields.moment(null=True, about="Set while the DSO waits for the set points."),
    )
    filters = (BY_STATION, BY_DSO)
    save = staticmethod(services.save_scheme)
    upserts = True

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="request")
    def ask(self, request: Request, **_lookup: Any) -> Response:
        """The DSO asks for the set points."""
        return self.step(services.request_set_points, {})

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def share(self, request: Request, **_lookup: Any) -> Response:
        """The TSO answers that request with the latest version."""
        return self.step(services.share_set_points, {})


class OfScheme(Readable, Creatable):
    filters = (Filter.on(_SCHEME), BY_STATION)

    def parent(self, values: Values) -> Any:
        return referred_to(Scheme, values, "scheme")


class SetPointsViewSet(OfScheme):
    """The TSO's versions. A DSO gets only those that were shared with it."""

    source = SET_POINT_ROWS
    serializer_class = row_serializer(
        "SetPoints",
        (_SCHEME, columns.SETTINGS),
        station=fields.text(),
        number=serializers.IntegerField(read_only=True),
        set_at=fields.moment(),
        shared_at=fields.moment(null=True),
    )
    save = staticmethod(services.record_set_points)
    upserts = True


class ProblemViewSet(OfScheme):
    """A problem with a scheme's values, raised by either party."""

    source = PROBLEM_ROWS
    serializer_class = ProblemSerializer
    save = staticmethod(services.raise_problem)
    upserts = True

    @extend_schema(responses=ProblemSerializer)
    @action(detail=True, methods=["post"], serializer_class=serializer_for("Solution", [columns.SOLUTION]))
    def agree(self, request: Request, **_lookup: Any) -> Response:
        """Once both parties have sent the same solution, the problem is settled."""
        return self.step(services.agree)
