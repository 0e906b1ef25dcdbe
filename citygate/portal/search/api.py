"""The search as an API route."""

from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from citygate.portal.search.finder import Search
from citygate.portal.search.views import asked_for
from core.api import Endpoint, fields
from core.ui.i18n import get_translator

_PARAMETERS = [
    OpenApiParameter("q", description="Words that must all occur in a record or a page."),
    OpenApiParameter("kind", description="Gives only this `kind`, with 50 matches a page."),
    OpenApiParameter("page", int, description="The page of that kind's matches."),
]


class SearchMatchSerializer(serializers.Serializer):
    title = fields.text()
    detail = fields.text()
    url = fields.text("The path of its page in the portal.")
    is_exact = fields.flag("Whether the text is its whole number, serial number or EAN, or a page's whole name.")


class SearchGroupSerializer(serializers.Serializer):
    kind = fields.text()
    title = serializers.CharField(source="label", read_only=True)
    matches = SearchMatchSerializer(many=True)
    has_more = fields.flag()
    list_url = fields.text("The path of this kind's list in the portal.", null=True)


class SearchSerializer(serializers.Serializer):
    results = SearchGroupSerializer(many=True)


class SearchView(Endpoint):
    @extend_schema(parameters=_PARAMETERS, responses=SearchSerializer)
    def get(self, request: Request) -> Response:
        """The pages and records that match, by kind, with the best first."""
        query = request.query_params.dict()
        found, _page = asked_for(Search(query.get("q", ""), get_translator(local=False)), query)
        return Response(SearchSerializer({"results": found}).data)


urlpatterns = [path("search/", SearchView.as_view())]
