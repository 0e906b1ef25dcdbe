"""Routes on which a DSO's write may have to wait for the TSO."""

from collections.abc import Callable
from typing import Any, ClassVar

from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from core.api import Readable
from core.api.schema import RouteSchema
from core.api.viewsets import plain
from core.hooks import HOOKS
from core.scope import current_viewer
from core.ui.i18n import get_translator
from core.writing import Batch
from stations.models import Station
from stations.services import delete_dated_fact
from stations.services.signing import held_by

_WAITS = {
    "description": "Some of it waits for the TSO. The row as it stands, if there is one, and its waiting proposals.",
    "content": {
        "application/json": {
            "schema": {
                "type": "object",
                "properties": {"proposals": {"type": "array", "items": {"$ref": "#/components/schemas/Proposal"}}},
                "required": ["proposals"],
                "additionalProperties": True,
            }
        }
    },
}


class _Schema(RouteSchema):
    def get_operation(self, path: str, path_regex: str, path_prefix: str, method: str, registry: Any) -> Any:
        operation = super().get_operation(path, path_regex, path_prefix, method, registry)
        if operation and method != "GET":
            operation["responses"]["202"] = _WAITS
        return operation


class Proposing(Readable):
    """As `Creatable` and `Editable`, but `service` is not committed yet."""

    service: ClassVar[Callable[..., Any]]
    schema = _Schema()

    def create(self, request: Request) -> Response:
        return self._save(None, self.values(request), status.HTTP_201_CREATED)

    def update(self, request: Request, partial: bool = False, **_lookup: Any) -> Response:
        return self._save(self.get_object(), self.values(request, partial), status.HTTP_200_OK)

    def partial_update(self, request: Request, **lookup: Any) -> Response:
        return self.update(request, partial=True, **lookup)

    def _save(self, row: Any, values: dict[str, Any], http_status: int) -> Response:
        row = type(self).service(batch := Batch(current_viewer()), row, values)
        batch.commit()
        return self._accepted(batch, row) if held_by(batch) else self.answer(http_status, pk=row.pk)

    def _accepted(self, batch: Batch, row: Any) -> Response:
        which = {"station": row} if isinstance(row, Station) else {"pk__in": [each.pk for each in held_by(batch)]}
        as_it_stands = self.answer(pk=row.pk).data if row else {}
        proposals = plain(HOOKS["waiting_proposals"](**which), get_translator(local=False))
        return Response(as_it_stands | {"proposals": proposals}, status.HTTP_202_ACCEPTED)


class ProposingDatedFacts(Proposing):
    def destroy(self, request: Request, **_lookup: Any) -> Response:
        delete_dated_fact(batch := Batch(current_viewer()), row := self.get_object())
        batch.commit()
        return self._accepted(batch, row) if held_by(batch) else Response(status=status.HTTP_204_NO_CONTENT)
