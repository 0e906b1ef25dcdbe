from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.helpdesk import api as helpdesk
from accounts.helpdesk.models import Announcement
from citygate.portal.public import figures
from citygate.portal.public.emails import mail_to_spocs
from core.api import Endpoint
from core.ui.i18n import get_translator
from core.writing import commit


class SeenTotalsSerializer(serializers.Serializer):
    in_scope = serializers.IntegerField()
    compliant = serializers.IntegerField()


class TotalsSerializer(SeenTotalsSerializer):
    rate = serializers.DecimalField(max_digits=4, decimal_places=1, allow_null=True)
    refusal = serializers.SerializerMethodField(help_text="Why they cannot be published.")
    warnings = serializers.SerializerMethodField(help_text="What a DSO could tell from them.")

    def get_refusal(self, totals: figures.Totals) -> str | None:
        return get_translator(local=False)(totals.refusal) if totals.refusal else None

    def get_warnings(self, totals: figures.Totals) -> list[str]:
        return [get_translator(local=False)(each) for each in totals.warnings]


class FleetFiguresView(Endpoint):
    @extend_schema(responses={200: TotalsSerializer, 403: OpenApiTypes.OBJECT})
    def get(self, request: Request) -> Response:
        """As the admin, see today's totals before publishing them."""
        return Response(TotalsSerializer(commit(figures.totals_today).row).data)

    @extend_schema(request=SeenTotalsSerializer, responses=helpdesk.FiguresSerializer)
    def put(self, request: Request) -> Response:
        """Publish today's totals, by sending them as you saw them. If they have changed, the answer is 409."""
        seen = SeenTotalsSerializer(data=request.data)
        seen.is_valid(raise_exception=True)
        return Response(helpdesk.FiguresSerializer(commit(figures.publish, **seen.validated_data).row).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        """Withdraw the published figures."""
        commit(figures.withdraw)
        return Response(status=status.HTTP_204_NO_CONTENT)


class AnnouncementMailView(Endpoint):
    @extend_schema(request=None, responses={204: None})
    def post(self, request: Request, id: int) -> Response:
        """As the admin, mail this announcement to every party's SPOCs."""
        commit(mail_to_spocs, get_object_or_404(Announcement, pk=id))
        return Response(status=status.HTTP_204_NO_CONTENT)


urlpatterns = [
    *helpdesk.urlpatterns,
    path("fleet-figures/", FleetFiguresView.as_view()),
    path("announcements/<int:id>/mail/", AnnouncementMailView.as_view()),
]
