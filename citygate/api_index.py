"""The API's schema and root view, which leave out the routes of a market process that is off."""

from collections.abc import Hashable
from typing import Any
from urllib.parse import urlsplit

from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import APIRootView

from core.api.schema import CachedSchemaGenerator
from core.scope import unscoped
from market.switches import shows_path, switched_on


class Schema(CachedSchemaGenerator):
    def variant(self) -> Hashable:
        self._on = switched_on()
        return self._on

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        """Build the schema unscoped. It reads no rows, but a filter's choices may ask for the viewer."""
        with unscoped():
            return super().get_schema(request, public)

    def _get_paths_and_endpoints(self) -> Any:
        return [endpoint for endpoint in super()._get_paths_and_endpoints() if shows_path(endpoint[0], self._on)]


class Root(APIRootView):
    def get(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        links, on = super().get(request, *args, **kwargs).data, switched_on()
        return Response({name: link for name, link in links.items() if shows_path(urlsplit(link).path, on)})
