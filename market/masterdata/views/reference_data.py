"""The lists and forms of the master data that the TSO enters by hand."""

from html import escape

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.dates import add_months, today
from common.gas_time import month_of
from common.messages import say, verbatim
from common.types import Values
from core.decorators import tso_writers_only
from core.parties.queries import dso_choices
from core.ui.cells import ListColumn, action, url
from core.ui.forms import FormPage, Section
from core.ui.listing import Listing
from core.ui.rows import Row, RowSource
from core.ui.service_forms import confirm_deletion, saving
from core.writing import commit
from formats.tables.months import iso_month
from market import switches
from market.masterdata import columns
from market.masterdata.models import Activity, Connection, Validity
from market.masterdata.queries import lists
from market.masterdata.services import reference_data, shippers
from market.masterdata.views.months import DAYS, DSO, GOS, POINT, SHIPPER
from market.models import MarketRole, Participant
from market.processes import Edition
from market.views import is_tso_writer
from stations.models import Gos

_ALL_GOS = ListColumn("gos_name", say("GOS"), html=lambda row, words: escape(row["gos_name"] or words(say("All"))))
_BASIS = ListColumn(
    "id",
    say("Shown by"),
    sort="",
    html=lambda row, words: escape(words(say("The TSO’s entry") if row["id"] else say("The register"))),
    exported=False,
)


def _editing(name: str) -> list[ListColumn]:
    return [action(say("Edit"), lambda row: row["id"] and url(name, row["id"]))] * is_tso_writer()


def _gos_choices() -> dict[str, str]:
    return dict(Gos.objects.exclude(ean="").order_by("name").values_list("ean", "name"))


def _stored(source: RowSource, pk: int | None) -> Row:
    return source.rows(pk=pk)[0] if pk else {}


def validity_list(request: HttpRequest) -> HttpResponse:
    buttons = [(say("Add a period"), url("market-validity-add")), (say("Publish"), url("market-validities-publish"))]
    return Listing(
        "valid-shippers",
        say("Valid shippers"),
        lists.VALIDITY_ROWS,
        (SHIPPER[0], ListColumn.of(columns.SHIPPER), _ALL_GOS, GOS[1], *DAYS, *_editing("market-validity-edit")),
        empty=say("No shipper is valid yet. The TSO adds a period, or uploads its shipper workbook under Files."),
        filters=lists.VALIDITY_FILTERS,
        search=lists.VALIDITY_SEARCH,
    ).respond(
        request,
        buttons=buttons * is_tso_writer(),
        intro=say("A line of a DSO’s message is accepted only if its shipper is valid on all its days."),
        related=[(say("Market parties"), url("market-parties"))],
    )


@tso_writers_only
def validity_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    found = None if pk is None else get_object_or_404(Validity, pk=pk)
    per_gos = switches.edition() == Edition.MIA21
    known = Participant.objects.filter(role=MarketRole.SHIPPER).order_by("name")
    named = {columns.SHIPPER: say("Shipper"), columns.ANY_GOS: say("GOS")}
    fields = [each.but(label=named.get(each, each.label)) for each in columns.VALIDITY if per_gos or each.name != "gos"]
    return FormPage(
        say("Validity of a shipper"),
        [Section(fields)],
        saving(reference_data.save_validity, found, url("market-validities")),
        url("market-validities"),
        _stored(lists.VALIDITY_ROWS, pk),
        editing=found is not None,
        choices={"shipper": dict(known.values_list("gln", "name")), "gos": _gos_choices()},
        links=[
            (say("Delete"), url("market-validity-delete", pk))
            if found
            else (say("Add a market party"), url("market-party-add"))
        ],
    ).respond(request)


@tso_writers_only
def delete_validity(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Validity, pk=pk)
    return confirm_deletion(
        request, verbatim(str(found)), reference_data.remove_period, found, url("market-validities")
    )


@tso_writers_only
def publish_form(request: HttpRequest) -> HttpResponse:
    def save(values: Values) -> str:
        commit(shippers.publish, values["month"])
        return url("market-validities")

    return FormPage(
        say("Publish the valid shippers"),
        [Section([columns.MONTH])],
        save,
        url("market-validities"),
        {"month": iso_month(add_months(month_of(today()), -1))},
        intro=say("Each DSO that is active on a GOS in that month gets the workbook in its outbox folder."),
        submit=say("Publish"),
        done=say("The workbooks are on their way to the outbox folders."),
    ).respond(request)


def activity_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "dsos-on-a-gos",
        say("DSOs on a GOS"),
        lists.ACTIVITY_ROWS,
        (GOS[0], ListColumn.of(columns.GOS), DSO, *DAYS, _BASIS, *_editing("market-activity-edit")),
        empty=say("No station is in a GOS yet. Give the stations their GOS in the register."),
        filters=lists.ACTIVITY_FILTERS,
        search=lists.ACTIVITY_SEARCH,
    ).respond(
        request,
        rows=lists.activity_rows(),
        buttons=[(say("Add a period"), url("market-activity-add"))] * is_tso_writer(),
        intro=say("A DSO is active where it has a station, and where the TSO says so. Messages name a GOS by its EAN."),
    )


@tso_writers_only
def activity_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    found = None if pk is None else get_object_or_404(Activity, pk=pk)
    dso, gos, *days = columns.ACTIVITY
    return FormPage(
        say("DSO on a GOS"),
        [Section([dso.but(help=None), gos.but(label=say("GOS")), *days])],
        saving(reference_data.save_activity, found, url("market-activities")),
        url("market-activities"),
        _stored(lists.ACTIVITY_ROWS, pk),
        editing=found is not None,
        intro=say("For a DSO that is active on a GOS without a station there."),
        choices={"dso": dso_choices(), "gos": _gos_choices()},
        fixed=("dso",) if found else (),
        links=[(say("Delete"), url("market-activity-delete", pk))] if found else [],
    ).respond(request)


@tso_writers_only
def delete_activity(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Activity, pk=pk)
    return confirm_deletion(
        request, verbatim(str(found)), reference_data.remove_period, found, url("market-activities")
    )


def connection_list(request: HttpRequest) -> HttpResponse:
    return Listing(
        "points",
        say("Points in the allocation"),
        lists.CONNECTION_ROWS,
        (*POINT, DSO, ListColumn.of(columns.CLOSED_FROM), *_editing("market-connection-edit")),
        empty=say("No switch has named a point yet."),
        filters=lists.CONNECTION_FILTERS,
        search=lists.CONNECTION_SEARCH,
    ).respond(
        request, intro=say("Every point that a switch has named. Only the TSO closes one, or changes its direction.")
    )


@tso_writers_only
def connection_form(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Connection, pk=pk)
    return FormPage(
        verbatim(str(found)),
        [Section(columns.CONNECTION)],
        saving(reference_data.save_connection, found, url("market-connections")),
        url("market-connections"),
        _stored(lists.CONNECTION_ROWS, pk),
        editing=True,
        intro=say("Another direction takes effect with the DSO’s next switch for this point."),
    ).respond(request)


@tso_writers_only
def ending_form(request: HttpRequest) -> HttpResponse:
    def save(values: Values) -> str:
        commit(reference_data.end_all, values)
        page = "market-portfolios" if values["subject"] == columns.PORTFOLIOS else "market-points"
        return f"{url(page)}?month={iso_month(values['month'])}"

    dso, *others = columns.ENDING
    return FormPage(
        say("End all portfolios or points of a DSO"),
        [Section([dso.but(help=None), *others])],
        save,
        url("market-portfolios"),
        intro=say("Nothing carries over from this month on. A later message of the DSO starts them again."),
        choices={"dso": dso_choices()},
    ).respond(request)
