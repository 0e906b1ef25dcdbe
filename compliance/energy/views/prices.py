"""The list and the form of the monthly prices."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.messages import say
from compliance.cells import EDIT
from compliance.energy.columns import MONTH, PRICE
from compliance.energy.models import Price
from compliance.energy.queries import PRICE_ROWS
from compliance.energy.services.prices import delete_price, save_price
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, url
from core.ui.forms import FormPage, Section
from core.ui.listing import Listing
from core.ui.service_forms import confirm_deletion, saving


def _may_write() -> bool:
    return current_viewer().is_tso and current_viewer().can_write


def price_list(request: HttpRequest) -> HttpResponse:
    edit = [action(EDIT, lambda row: url("energy-price-edit", row["id"]))] if _may_write() else []
    return Listing(
        "energy-prices",
        say("Energy prices"),
        PRICE_ROWS,
        [ListColumn.of(MONTH), ListColumn.of(PRICE), *edit],
        empty=say("The TSO has entered no price, so corrections show no money."),
    ).respond(
        request,
        buttons=[(say("Add a price"), url("energy-price-add"))] if edit else [],
        intro=say(
            "They put a value on corrections. The contract does not say who bears it, so it is in no cost statement."
        ),
        related=[(say("Energy corrections"), url("corrections"))],
    )


def price_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    if not _may_write():
        raise PermissionDenied
    price, back = None if pk is None else get_object_or_404(Price, pk=pk), url("energy-prices")
    return FormPage(
        say("Energy price"),
        [Section([MONTH, PRICE])],
        saving(save_price, price, back),
        back,
        PRICE_ROWS.rows(pk=pk)[0] if price else {},
        editing=bool(price),
        links=[(say("Delete"), url("energy-price-delete", pk))] if price else [],
    ).respond(request)


def delete(request: HttpRequest, pk: int) -> HttpResponse:
    if not _may_write():
        raise PermissionDenied
    price = get_object_or_404(Price, pk=pk)
    what = say("{label}: {value}", label=say("Energy price"), value=str(price))
    return confirm_deletion(request, what, delete_price, price, url("energy-prices"))
