"""What the OpenAPI schema says of a route beyond its serializer: filters and refusals."""

from collections.abc import Hashable
from typing import Any, ClassVar

from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema
from rest_framework.filters import BaseFilterBackend

from common.dates import iso_date
from core.ui.i18n import get_translator
from core.ui.selection import Filter, whole_number, yes_or_no

_DETAIL = {"type": "object", "properties": {"detail": {"type": "string"}}, "required": ["detail"]}
_BY_FIELD = {"type": "object", "additionalProperties": {"type": "array", "items": {"type": "string"}}}
_KEY = "Any text that is new for each request. For 24 hours, a repeat gets the first answer and does nothing."
_ETAG = {"description": "Of the row, if the answer shows it. For `If-Match`.", "schema": {"type": "string"}}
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


class RouteSchema(AutoSchema):
    def get_operation(self, path: str, path_regex: str, path_prefix: str, method: str, registry: Any) -> Any:
        if operation := super().get_operation(path, path_regex, path_prefix, method, registry):
            for code, (about, shape) in _refusals(writes=method != "GET", lists="{" not in path).items():
                answer = operation["responses"].setdefault(code, {"content": {"application/json": {}}})
                body = answer["content"]["application/json"]
                body["schema"] = {"anyOf": [body["schema"], shape]} if body else shape
                answer["description"] = about
            self._describe_headers(operation, path, method)
            if method != "GET" and getattr(self.view, "may_wait", False):
                operation["responses"]["202"] = _WAITS
            if getattr(self.view, "action", None) == "create" and (most := getattr(self.view, "most_at_once", 0)):
                _allow_a_list(operation, most)
        return operation

    def _describe_headers(self, operation: dict[str, Any], path: str, method: str) -> None:
        action = getattr(self.view, "action", None)
        is_of_a_row = "{" in path or (action is None and hasattr(self.view, "get"))
        if method == "POST":
            _add_header(operation, "Idempotency-Key", _KEY)
        if is_of_a_row and method != "GET":
            _add_header(operation, "If-Match", "The row's `ETag`. If it has changed since, nothing is done.")
            stale = {"application/json": {"schema": _DETAIL}}
            operation["responses"]["412"] = {"description": "`If-Match` is stale.", "content": stale}
        shows_a_row = is_of_a_row and (method != "GET" or action in ("retrieve", None) or path.endswith("}/"))
        if shows_a_row or (action == "create" and hasattr(self.view, "retrieve")):
            for code in operation["responses"].keys() & {"200", "201"}:
                operation["responses"][code].setdefault("headers", {})["ETag"] = _ETAG


def _allow_a_list(operation: dict[str, Any], most: int) -> None:
    for body in (operation["requestBody"], operation["responses"]["201"]):
        one = body["content"]["application/json"]["schema"]
        several = {"type": "array", "items": one, "minItems": 1, "maxItems": most}
        body["content"]["application/json"]["schema"] = {"oneOf": [one, several]}


def _add_header(operation: dict[str, Any], name: str, about: str) -> None:
    parameters = operation.setdefault("parameters", [])
    if all(each["name"] != name for each in parameters):
        parameters.append({"name": name, "in": "header", "description": about, "schema": {"type": "string"}})


def _refusals(writes: bool, lists: bool) -> dict[str, tuple[str, Any]]:
    refusals: dict[str, tuple[str, Any]] = {
        "401": ("No valid token.", _DETAIL),
        "404": ("No such object or page, or it is another party's.", _DETAIL),
    }
    if writes or lists:
        refusals["400"] = "Refused, with messages by field or parameter.", {"anyOf": [_BY_FIELD, _DETAIL]}
    if writes:
        refusals["403"] = "This role or party may not make the change.", _DETAIL
        refusals["409"] = "Someone else changed it first, or the `Idempotency-Key` is in use.", _DETAIL
    return refusals


class FilterParameters(BaseFilterBackend):
    """Describes a route's filters in the schema. `Listable.list` applies them."""

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        types = {
            iso_date: {"type": "string", "format": "date"},
            whole_number: {"type": "integer"},
            yes_or_no: {"type": "boolean"},
        }
        described: list[tuple[str, str, Any]] = [
            (each.name, _about(each), types.get(each.parse, {"type": "string"})) for each in view.filters
        ]
        described.append(("sort", f"One of: {', '.join(view.sortable())}. A leading - reverses.", {"type": "string"}))
        if view.search:
            described.append(("q", "Words that must all occur in the row.", {"type": "string"}))
        return [
            {"name": name, "in": "query", "required": False, "description": about, "schema": schema}
            for name, about, schema in described
        ]


def _about(each: Filter) -> str:
    if isinstance(each.choices, dict) and each.parse is str:
        return f"{each.label}: {', '.join(each.offered())}. Several, separated by commas, mean any of them."
    return f"{each.label}. Default: {each.default}." if each.default else str(each.label)


class CachedSchemaGenerator(SchemaGenerator):
    """Generates the schema once per language. That takes a second, and anyone may ask for it without a token."""

    _made: ClassVar[dict[Hashable, Any]] = {}

    def variant(self) -> Hashable:
        """Return whatever else the schema depends on."""
        return None

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        language = get_translator().language
        if (key := (language, self.variant())) not in self._made:
            with translation.override(language):
                self._made[key] = super().get_schema(None, public=True)
        return self._made[key]
