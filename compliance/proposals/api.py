from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.dates import today
from common.faults import Refused
from common.messages import say
from compliance.assessments.effects import Effect
from compliance.models import SeriesCheck
from compliance.proposals import effects, queries, serializers
from compliance.proposals.models import Proposal
from compliance.proposals.move_preview import summary
from compliance.proposals.register_state import RegisterState
from compliance.proposals.services import deciding, declared
from compliance.proposals.services.moving import move_stations
from core.api import Listable, Readable
from core.api.viewsets import RowViewSet, plain
from core.parties.services import find_dso
from core.scope import current_viewer
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.writing import Batch, commit


def _answer(serializer: Any, row: Row, http_status: int = status.HTTP_200_OK) -> Response:
    return Response(plain(serializer(row).data, get_translator(local=False)), http_status)


def _by_id(rows: QuerySet, ids: list[int]) -> list[Any]:
    matches = list(rows.filter(pk__in=ids))
    if unknown := set(ids) - {each.pk for each in matches}:
        raise Refused.because(say("Number {number} is not known.", number=min(unknown)), "ids")
    return matches


def _decided(rows: Sequence[Any]) -> Response:
    return Response({"ids": sorted(each.pk for each in rows)})


class ProposalViewSet(Readable):
    """A DSO's changes that wait, or waited, for the TSO. Writing to `stations/`, `changes/` or `volumes/` makes one."""

    source = queries.PROPOSAL_ROWS
    serializer_class = serializers.ProposalSerializer
    filters = queries.FILTERS
    search = queries.SEARCH
    unsortable = ("old", "new")

    @extend_schema(responses=serializers.EffectSerializer)
    @action(detail=True)
    def effect(self, request: Request, **_lookup: Any) -> Response:
        """What confirming it would do, calculated now."""
        proposal = self.get_object()
        obstacle = RegisterState([proposal]).obstacle(proposal)
        effect = Effect(today(), [], [], []) if obstacle else effects.of_proposal(proposal)
        why = obstacle and get_translator(local=False)(obstacle)
        return _answer(serializers.EffectSerializer, asdict(effect) | {"obstacle": why})

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, **_lookup: Any) -> Response:
        """Make the change. 409 if its old value is no longer true, or its station has moved."""
        commit(deciding.confirm, [self.get_object()])
        return self.answer(**self.lookup())

    @extend_schema(request=serializers.Rejection)
    @action(detail=True, methods=["post"])
    def reject(self, request: Request, **_lookup: Any) -> Response:
        """Refuse the change."""
        proposal = self.get_object()
        commit(deciding.reject, [proposal], self.values(request, serializer=serializers.Rejection)["reason"])
        return self.answer(**self.lookup())

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, **_lookup: Any) -> Response:
        """Take it back, as the DSO."""
        commit(deciding.withdraw, self.get_object())
        return self.answer(**self.lookup())

    @extend_schema(request=serializers.ConfirmProposals, responses=serializers.DecidedSerializer)
    @action(detail=False, methods=["post"], url_path="confirm-many")
    def confirm_many(self, request: Request) -> Response:
        """Confirm all `ids` or none; or, with `dso`, those of its proposals that can be confirmed."""
        proposals, values = self._several(request, serializers.ConfirmProposals)
        if values.get("dso"):
            register = RegisterState(proposals)
            proposals = [each for each in proposals if not register.obstacle(each)]
        commit(deciding.confirm, proposals)
        return _decided(proposals)

    @extend_schema(request=serializers.RejectProposals, responses=serializers.DecidedSerializer)
    @action(detail=False, methods=["post"], url_path="reject-many")
    def reject_many(self, request: Request) -> Response:
        """Reject all `ids` or none; or, with `dso`, its waiting proposals."""
        proposals, values = self._several(request, serializers.RejectProposals)
        commit(deciding.reject, proposals, values["reason"])
        return _decided(proposals)

    def _several(self, request: Request, serializer: Any) -> tuple[Sequence[Proposal], Row]:
        deciding.require_tso(batch := Batch(current_viewer()))
        values = self.values(request, serializer=serializer)
        if ("ids" in values) == bool(values.get("dso")):
            raise Refused.because(say("Give either ids or a DSO."), "ids")
        if "ids" in values:
            return _by_id(queries.stored(), values["ids"]), values
        return queries.waiting_of(find_dso(batch, values["dso"])), values


class DeclaredCheckViewSet(Listable):
    """The series checks from a DSO's file that wait for the TSO, which decides on all `ids` or on none."""

    source = queries.DECLARED_ROWS
    serializer_class = serializers.DeclaredCheckSerializer
    filters = queries.DECLARED_FILTERS
    search = queries.DECLARED_SEARCH

    @extend_schema(request=serializers.ConfirmChecks, responses=serializers.DecidedSerializer)
    @action(detail=False, methods=["post"])
    def confirm(self, request: Request) -> Response:
        checks, _values = self._checks(request, serializers.ConfirmChecks)
        commit(declared.confirm_checks, checks)
        return _decided(checks)

    @extend_schema(request=serializers.RejectChecks, responses=serializers.DecidedSerializer)
    @action(detail=False, methods=["post"])
    def reject(self, request: Request) -> Response:
        """Void passed ones. A declared failure is disputed instead, through `answers/`."""
        checks, values = self._checks(request, serializers.RejectChecks)
        commit(declared.reject_checks, checks, values["reason"])
        return _decided(checks)

    def _checks(self, request: Request, serializer: Any) -> tuple[list[SeriesCheck], Row]:
        deciding.require_tso(Batch(current_viewer()))
        values = self.values(request, serializer=serializer)
        return _by_id(SeriesCheck.objects.select_related("station"), values["ids"]), values


class MoveViewSet(RowViewSet):
    """Stations pass to another DSO from a day on. Only the TSO's admin."""

    serializer_class = serializers.MoveStations

    @extend_schema(responses=dict.fromkeys((200, 201), serializers.MoveOutcomeSerializer))
    def create(self, request: Request) -> Response:
        values, batch = self.values(request), Batch(current_viewer())
        move = move_stations(batch, values)
        outcome = asdict(effects.of_move(move)) | summary(move)
        if values["dry_run"]:
            return _answer(serializers.MoveOutcomeSerializer, outcome)
        batch.commit()
        return _answer(serializers.MoveOutcomeSerializer, outcome, status.HTTP_201_CREATED)


ROUTES = {"proposals": ProposalViewSet, "declared-checks": DeclaredCheckViewSet, "moves": MoveViewSet}
