from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api import Creatable, Deletable, Editable, Listable, Readable, fields, serializer_for
from core.api.viewsets import RowViewSet
from core.writing import commit
from market.masterdata import columns, payloads
from market.masterdata.importers.declarations import PortfolioTable, SwitchTable
from market.masterdata.queries import held, lists
from market.masterdata.services import reference_data, shippers


def _of_a_month() -> dict[str, Any]:
    carried = fields.text("The earlier month whose last day carries over, for want of a message.", null=True)
    lapsed = serializers.DateField(
        read_only=True, allow_null=True, help_text="The first of these days that the hourly balance leaves out."
    )
    names = {
        "month": fields.text(null=True),
        "gos_name": fields.text(null=True),
        "shipper_name": fields.text(null=True),
    }
    return names | {"carried_from": carried, "shipper_invalid_from": lapsed}


PublicationSerializer = serializer_for("ShipperPublication", [columns.MONTH])
EndingSerializer = serializer_for("MasterDataEnding", columns.ENDING)


class PortfolioViewSet(Listable):
    """The portfolios that hold in a month: by default, the running one."""

    source = lists.PORTFOLIO_ROWS
    serializer_class = serializer_for("Portfolio", columns.PORTFOLIO_TABLE.columns, **_of_a_month())
    filters, search = lists.PORTFOLIO_FILTERS, lists.PORTFOLIO_SEARCH

    def calculated_rows(self, request: Request) -> held.HeldRows:
        return held.portfolio_rows(lists.month_asked(request.query_params))

    @payloads.takes("Portfolio", PortfolioTable)
    def create(self, request: Request) -> Response:
        """All of a DSO's portfolios for one month, or all those on one GOS."""
        return payloads.take(request, PortfolioTable)


class SwitchViewSet(Listable):
    """The offtake points and local productions that are active in a month: by default, the running one."""

    source = lists.SWITCH_ROWS
    serializer_class = serializer_for(
        "Switch", columns.SWITCH_TABLE.columns, access_point=fields.id_field(), **_of_a_month()
    )
    filters, search = lists.SWITCH_FILTERS, lists.SWITCH_SEARCH

    def calculated_rows(self, request: Request) -> held.HeldRows:
        return held.switch_rows(lists.month_asked(request.query_params))

    @payloads.takes("Switch", SwitchTable)
    def create(self, request: Request) -> Response:
        """All of a DSO's offtake points and local productions for one month."""
        return payloads.take(request, SwitchTable)


class ConnectionViewSet(Readable, Editable):
    """Every point that a switch has named. Only the TSO closes one, or changes its direction."""

    source = lists.CONNECTION_ROWS
    serializer_class = serializer_for(
        "AllocationPoint",
        columns.CONNECTION,
        id=fields.id_field(),
        access_point=fields.id_field(),
        ean=fields.text(null=True),
        name=fields.text(null=True),
        dso=fields.text(null=True),
    )
    filters, search = lists.CONNECTION_FILTERS, lists.CONNECTION_SEARCH
    save = staticmethod(reference_data.save_connection)


class ValidityViewSet(Readable, Creatable, Editable, Deletable):
    """When a shipper is valid, on one GOS or on all. Only the TSO writes."""

    source = lists.VALIDITY_ROWS
    serializer_class = serializer_for(
        "ValidShipper",
        columns.VALIDITY,
        id=fields.id_field(),
        shipper_name=fields.text(null=True),
        gos_name=fields.text(null=True),
    )
    filters, search = lists.VALIDITY_FILTERS, lists.VALIDITY_SEARCH
    save = staticmethod(reference_data.save_validity)
    remove = staticmethod(reference_data.remove_period)

    @extend_schema(request=PublicationSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def publish(self, request: Request) -> Response:
        """Send a month's workbook to the outbox of each DSO that is active then."""
        commit(shippers.publish, self.values(request, serializer=PublicationSerializer)["month"])
        return Response(status=status.HTTP_204_NO_CONTENT)


class ActivityViewSet(Readable, Creatable, Editable, Deletable):
    """When a DSO is active on a GOS, besides what its stations show. Only the TSO writes."""

    source = lists.ACTIVITY_ROWS
    serializer_class = serializer_for(
        "DsoOnGos", columns.ACTIVITY, id=fields.id_field(), gos_name=fields.text(null=True)
    )
    filters, search = lists.ACTIVITY_FILTERS, lists.ACTIVITY_SEARCH
    save = staticmethod(reference_data.save_activity)
    remove = staticmethod(reference_data.remove_period)


class EndingViewSet(RowViewSet):
    serializer_class = EndingSerializer

    @extend_schema(responses={204: None})
    def create(self, request: Request) -> Response:
        """As the TSO, end all of a DSO's portfolios, offtake points or local productions from a month on."""
        commit(reference_data.end_all, self.values(request))
        return Response(status=status.HTTP_204_NO_CONTENT)


ROUTES = {
    "market/portfolios": PortfolioViewSet,
    "market/switches": SwitchViewSet,
    "market/points": ConnectionViewSet,
    "market/valid-shippers": ValidityViewSet,
    "market/gos-dsos": ActivityViewSet,
    "market/endings": EndingViewSet,
}
