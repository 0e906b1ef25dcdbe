from collections.abc import Mapping
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import say
from core.api import serializer_for
from core.parties.queries import BY_DSO
from core.ui.selection import Filter
from operations import columns
from operations.api.shared import Changeable, Sendable, answers, flag, moment, one_of, reference, referred_to, text
from operations.models import Scheme
from operations.queries.schemes import PROBLEM_ROWS, SCHEME_ROWS, SET_POINT_ROWS
from operations.services import schemes as services
from stations.api import BY_STATION
from stations.columns import STATION

_SCHEME = reference("scheme", say("Operating scheme"))
ProblemSerializer = answers(
    "SchemeProblem",
    (_SCHEME, columns.PROBLEM),
    station=text(),
    sender=one_of(),
    raised_at=moment(),
    solution=text(null=True),
    tso_agreed_at=moment(null=True),
    dso_agreed_at=moment(null=True),
    settled=flag("Both parties have agreed to the solution."),
)


class SchemeViewSet(Changeable):
    """The pressures that the DSO supplies for a station of the TSO. A POST for a station that has them changes them."""

    source = SCHEME_ROWS
    serializer_class = answers(
        "OperatingScheme",
        (STATION, *columns.PRESSURES),
        dso=text(),
        special_case=flag("The MOP is above 16 bar."),
        open_problem=flag("A problem has not been settled."),
        requested_at=moment(null=True, about="Set while the DSO waits for the set points."),
    )
    filters = (BY_STATION, BY_DSO)
    save = staticmethod(services.save_scheme)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="request")
    def ask(self, request: Request, **_lookup: Any) -> Response:
        """The DSO asks for the set points."""
        return self.outcome_of(services.request_set_points, self.get_object(), {})

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def share(self, request: Request, **_lookup: Any) -> Response:
        """The TSO answers that request with the latest version."""
        return self.outcome_of(services.share_set_points, self.get_object(), {})


class OfScheme(Sendable):
    filters = (Filter.on(_SCHEME), BY_STATION)

    def parent(self, values: Mapping[str, Any]) -> Any:
        return referred_to(Scheme, values, "scheme")


class SetPointsViewSet(OfScheme):
    """The TSO's versions. A DSO gets only those that were shared with it."""

    source = SET_POINT_ROWS
    serializer_class = answers(
        "SetPoints",
        (_SCHEME, columns.SETTINGS),
        station=text(),
        number=serializers.IntegerField(read_only=True),
        set_at=moment(),
        shared_at=moment(null=True),
    )
    save = staticmethod(services.record_set_points)


class ProblemViewSet(OfScheme):
    """A problem with a scheme's values, raised by either party."""

    source = PROBLEM_ROWS
    serializer_class = ProblemSerializer
    save = staticmethod(services.raise_problem)

    @extend_schema(responses=ProblemSerializer)
    @action(detail=True, methods=["post"], serializer_class=serializer_for("Solution", [columns.SOLUTION]))
    def agree(self, request: Request, **_lookup: Any) -> Response:
        """Once both parties have sent the same solution, the problem is settled."""
        return self.step(request, services.agree)
