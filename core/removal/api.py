"""`DELETE` on a row that was entered by mistake."""

from collections.abc import Callable
from typing import Any, ClassVar

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from common.messages import say
from core.api import serializer_for
from core.api.viewsets import RowViewSet, plain
from core.removal.dependents import Removal
from core.removal.page import REASON
from core.scope import current_viewer
from core.ui.i18n import get_translator
from core.ui.rows import Row
from core.writing import Batch
from formats.tables.kinds import YesNo
from formats.tables.schema import Column

DRY_RUN = Column("dry_run", say("Dry run"), YesNo())
_Query = serializer_for("RemovalQuery", (REASON, DRY_RUN))


class RemovedRowSerializer(serializers.Serializer):
    type = serializers.CharField(help_text="As in the audit trail.")
    id = serializers.IntegerField()
    label = serializers.CharField()  # type: ignore[assignment]


class RemovalSerializer(serializers.Serializer):
    removes = RemovedRowSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


removes = extend_schema(
    parameters=[
        OpenApiParameter("reason", required=True, description="It stands in the audit trail."),
        OpenApiParameter("dry_run", bool, description="Answer with what would go, and remove nothing."),
    ],
    responses={200: RemovalSerializer, 204: None},
)


class Removable(RowViewSet):
    removal: ClassVar[Callable[..., Removal]]

    @removes
    def destroy(self, request: Request, **_lookup: Any) -> Response:
        """Remove one that was entered by mistake, with what depends on it. A refusal names what blocks that."""
        return remove(request, type(self).removal, self.get_object())


def remove(request: Request, service: Callable[[Batch, Any, str], Removal], row: Any) -> Response:
    query = _Query(data={name: request.query_params.get(name) for name in ("reason", "dry_run")})
    query.is_valid(raise_exception=True)
    removal = service(batch := Batch(current_viewer()), row, query.validated_data["reason"])
    if query.validated_data["dry_run"]:
        return Response(described(removal))
    batch.commit()
    return Response(status=status.HTTP_204_NO_CONTENT)


def described(removal: Removal) -> Row:
    rows = [{"type": row._meta.label_lower, "id": row.pk, "label": str(row)} for row in removal.listed]
    return {"removes": rows, "notes": plain(removal.notes, get_translator(local=False))}
