from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import permissions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.helpdesk import columns, queries, services
from accounts.helpdesk.models import Announcement
from accounts.helpdesk.queries import public_data
from core.api import Creatable, Deletable, Editable, Endpoint, Readable, fields, serializer_for
from core.ui.i18n import get_translator
from core.writing import commit


class ClosingDayViewSet(Readable, Creatable, Editable, Deletable):
    """Days on which the TSO is closed, besides weekends and legal holidays. Only the admin writes."""

    source = queries.CLOSING_DAY_ROWS
    serializer_class = serializer_for("ClosingDay", (columns.DATE, columns.REASON), id=fields.id_field())
    filters = queries.CLOSING_DAY_FILTERS
    save = staticmethod(services.save_closing_day)
    remove = staticmethod(services.remove)


class AnnouncementViewSet(Readable, Creatable, Editable, Deletable):
    """Planned unavailability and other news, with a text in at least one language. Only the admin writes."""

    source = queries.ANNOUNCEMENT_ROWS
    serializer_class = serializer_for(
        "Announcement",
        columns.ANNOUNCEMENT,
        id=fields.id_field(),
        banner_from=fields.moment(),
        mailed_at=fields.moment(null=True),
    )
    filters = queries.ANNOUNCEMENT_FILTERS
    search = queries.ANNOUNCEMENT_SEARCH
    save = staticmethod(services.save_announcement)
    remove = staticmethod(services.remove)


class HelpDeskSerializer(serializers.Serializer):
    phone = serializers.CharField(allow_null=True)
    email = serializers.CharField(allow_null=True)
    address = serializers.CharField(allow_null=True)
    is_public = serializers.BooleanField()
    is_open = serializers.BooleanField()
    closes_at = serializers.DateTimeField(allow_null=True, help_text="Null while it is closed.")
    opens_at = serializers.DateTimeField(help_text="The next opening, also while it is open.")

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return super().to_representation({name: None if value == "" else value for name, value in instance.items()})


HelpDeskDetailsSerializer = serializer_for("HelpDeskDetails", columns.DESK)


class HelpDeskView(Endpoint):
    @extend_schema(responses=HelpDeskSerializer)
    def get(self, request: Request) -> Response:
        """How to reach the help desk, and whether it is open now."""
        return Response(HelpDeskSerializer(queries.desk_now()).data)

    @extend_schema(request=HelpDeskDetailsSerializer, responses=HelpDeskSerializer)
    def patch(self, request: Request) -> Response:
        """As the admin, change its details."""
        payload = HelpDeskDetailsSerializer(data=request.data, partial=True)
        payload.is_valid(raise_exception=True)
        commit(services.save_desk, payload.validated_data)
        return self.get(request)


class PublicAnnouncementSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(list(columns.KINDS.labels))
    starts_at = serializers.DateTimeField()
    ends_at = serializers.DateTimeField()
    language = serializers.SerializerMethodField()
    text = serializers.SerializerMethodField(help_text="In the language of `Accept-Language`, if it has that one.")

    def get_language(self, announcement: Announcement) -> str:
        return announcement.text(get_translator().language)[0]

    def get_text(self, announcement: Announcement) -> str:
        return announcement.text(get_translator().language)[1]


class FiguresSerializer(serializers.Serializer):
    as_of = serializers.DateField()
    in_scope = serializers.IntegerField()
    compliant = serializers.IntegerField()
    rate = serializers.DecimalField(max_digits=4, decimal_places=1, help_text="In per cent, rounded down.")


class PublicSerializer(serializers.Serializer):
    announcements = PublicAnnouncementSerializer(many=True)
    figures = FiguresSerializer(allow_null=True)
    help_desk = HelpDeskSerializer(allow_null=True)


class PublicView(APIView):
    authentication_classes = ()
    permission_classes = (permissions.AllowAny,)

    @extend_schema(responses=PublicSerializer)
    def get(self, request: Request) -> Response:
        """What the admin has marked public. It needs no token."""
        return Response(PublicSerializer(public_data()).data)


ROUTES = {"closing-days": ClosingDayViewSet, "announcements": AnnouncementViewSet}
urlpatterns = [path("help-desk/", HelpDeskView.as_view()), path("public/", PublicView.as_view())]
