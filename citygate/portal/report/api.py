from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import permissions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from citygate.portal.report import views
from citygate.portal.report.choice import chosen_in
from citygate.portal.report.figures.report import Report
from citygate.portal.report.schedule import day_of_mail
from citygate.portal.report.serializers import ManagementReportSerializer, serialized
from citygate.portal.report.services import own_subscription, set_subscription
from core.api import Endpoint
from core.api.schema import RouteSchema
from core.rest import AnyAccept
from core.writing import commit
from formats.pdf import PDF_TYPE

_CHOICE = [
    OpenApiParameter("month", description="Such as 2026-11. The last finished month if left out."),
    OpenApiParameter("dso", description="The code of one DSO. All that you see if left out."),
]


class ReportView(Endpoint):
    @extend_schema(parameters=_CHOICE, responses=ManagementReportSerializer)
    def get(self, request: Request) -> Response:
        """The figures of a month's management report. Amounts are in euro."""
        return Response(serialized(Report(*chosen_in(request.query_params))))


class ReportPdfView(APIView):
    schema = RouteSchema()
    content_negotiation_class = AnyAccept

    @extend_schema(parameters=_CHOICE, responses={(200, PDF_TYPE): OpenApiResponse(OpenApiTypes.BINARY)})
    def get(self, request: Request) -> HttpResponse:
        """The report on two pages, in the language of `Accept-Language`."""
        return views.report_pdf(request)


class ReportSubscriptionSerializer(serializers.Serializer):
    subscribed = serializers.BooleanField()
    next_mail_on = serializers.DateField(read_only=True, allow_null=True)


class SubscriptionView(Endpoint):
    permission_classes = (permissions.IsAuthenticated,)

    @extend_schema(responses=ReportSubscriptionSerializer)
    def get(self, request: Request) -> Response:
        """Whether you get the report by e-mail each month."""
        own = own_subscription()
        state = {"subscribed": own is not None, "next_mail_on": own and day_of_mail(own.next_month)}
        return Response(ReportSubscriptionSerializer(state).data)

    @extend_schema(request=ReportSubscriptionSerializer, responses=ReportSubscriptionSerializer)
    def put(self, request: Request) -> Response:
        """Switch your own monthly e-mail on or off. A reader may too."""
        given = ReportSubscriptionSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        commit(set_subscription, given.validated_data["subscribed"])
        return self.get(request)


urlpatterns = [
    path("management-report/", ReportView.as_view()),
    path("management-report/pdf/", ReportPdfView.as_view()),
    path("management-report/subscription/", SubscriptionView.as_view()),
]
