from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from citygate.portal.today import work
from citygate.portal.today.gathering import KINDS, what_needs_me
from citygate.portal.today.items import Urgency
from core.api import Endpoint, fields
from core.ui.i18n import get_translator


class NeedSerializer(serializers.Serializer):
    kind = fields.one_of(KINDS)
    urgency = fields.one_of(each.value for each in Urgency)
    what = fields.text()
    where = fields.text(null=True)
    by = serializers.DateField(read_only=True, allow_null=True, help_text="The last day, if it has one.")
    mark = fields.text("A status or a result, in words.", null=True)
    action = fields.text("The label of its button.")
    page = fields.text("The path of the portal's page on which it is done.")
    more = serializers.IntegerField(read_only=True, help_text="Above 0, it stands for so many more of its kind.")


class NeedsSerializer(serializers.Serializer):
    overdue = serializers.IntegerField(read_only=True, help_text="The number of overdue rows on the due list.")
    items = NeedSerializer(many=True, read_only=True)


class NeedsMeView(Endpoint):
    @extend_schema(responses=NeedsSerializer)
    def get(self, request: Request) -> Response:
        """What needs the token's user, most urgent first, as on the portal's first screen."""
        words, needs = get_translator(local=False), what_needs_me()
        items = [
            {
                "kind": kind,
                "urgency": item.urgency,
                "what": words(item.what),
                "where": item.where or None,
                "by": item.by,
                "mark": words(item.badge[1]) if item.badge else None,
                "action": words(item.action),
                "page": item.page,
                "more": item.more,
            }
            for kind, item in needs.items
        ]
        return Response({"overdue": needs.numbers[work.overdue.name], "items": items})


urlpatterns = [path("needs-me/", NeedsMeView.as_view())]
