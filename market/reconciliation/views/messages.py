"""The accepted RNINFO, and the two forms about RSCONF."""

from dataclasses import replace

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.faults import Fault, Refused
from common.messages import say
from common.types import Values
from core.decorators import tso_writers_only
from core.ui.cells import ListColumn, url
from core.ui.fields import Upload
from core.ui.forms import FormPage, Saved, Section
from core.ui.i18n import get_translator
from core.ui.listing import Listing
from core.ui.selection import Filter
from formats.tables import limits
from formats.tables.months import iso_month
from formats.tables.schema import Column
from market.models import Participant
from market.reconciliation import columns, packing, queries
from market.reconciliation.files.tables import rninfo_table
from market.reconciliation.models import AcceptedRnInfo, IssuedRsInfo
from market.reconciliation.rules.codes import ONLY_IN_RNCONF, Code
from market.reconciliation.rules.messages import Confirmation
from market.reconciliation.rules.rsinfo import message_id
from market.reconciliation.services import rsconf
from market.reconciliation.views import cells

RNINFO_FILTERS = (queries.BY_DSO, queries.BY_POINT, queries.BY_MONTH)
RNINFO_SEARCH = ("network_point", "name", "message_id")
_FILE = Column("file", say("File"), Upload(".json,.csv,.xlsx,.xls,.ods", limits.MIB), required=True)


def rninfo_list(request: HttpRequest) -> HttpResponse:
    shown = cells.for_viewer(
        ListColumn.of(columns.NETWORK_POINT, link=lambda row: url("rninfo", row["id"])),
        ListColumn("name", say("Name")),
        ListColumn.of(columns.DSO),
        replace(cells.MONTH, label=say("Reconciliation month")),
        ListColumn("accepted_at", say("Accepted on"), style="date"),
        ListColumn.of(columns.MESSAGE_ID, on_page=False),
    )
    return Listing(
        "rninfo",
        say("Accepted RNINFO"),
        queries.RNINFO_ROWS,
        shown,
        empty=say("No RNINFO has been accepted yet. Upload one under Files, or drop it in your watched folder."),
        filters=RNINFO_FILTERS,
        search=RNINFO_SEARCH,
    ).respond(request)


def rninfo_page(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(AcceptedRnInfo.objects.select_related("point").defer("content"), pk=pk)
    table, month = rninfo_table(packing.stored(pk=pk)), iso_month(found.month)
    rows = [dict(zip(table.header, values, strict=True)) for values in table.rows]
    names = dict(Participant.objects.values_list("gln", "name"))
    parties = [
        Filter(role, columns.RNINFO[role].label, choices={row[role]: names[row[role]] for row in rows})
        for role in ("shipper", "supplier")
    ]
    shown = [
        ListColumn.of(columns.NETWORK_POINT, on_page=False),
        # By name on the page, and by GLN in an export.
        *(ListColumn(each.name, each.label, each.offered(), exported=False) for each in parties),
        *(ListColumn(each.name, each.label, on_page=False) for each in parties),
        ListColumn.of(columns.CATEGORY),
        cells.MONTH,
        *map(ListColumn.of, (columns.OLD, columns.NEW, columns.DELTA, columns.MMCF)),
    ]
    return Listing(
        f"rninfo-{found.point.ean}-{month}",
        say("RNINFO of {point} for {month}", point=found.point.name, month=month),
        queries.RNINFO_ROWS,
        shown,
        empty=say("This message has no combinations."),
        filters=(*parties, Filter.on(columns.CATEGORY)),
    ).respond(
        request,
        rows=[row | {"delta": row["new"] - row["old"]} for row in rows],
        intro=say("Network point {point}, message {id}.", point=found.point.ean, id=found.message_id),
    )


@tso_writers_only
def rsconf_form(request: HttpRequest) -> HttpResponse:
    month = queries.month_in(request.GET)
    of_month = IssuedRsInfo.objects.filter(month=month).select_related("shipper").order_by("shipper__name")
    issued = {each.shipper.gln: each for each in of_month}

    def save(values: Values) -> str:
        if (gln := values["shipper"]) not in issued:
            raise Refused.because(say("This shipper has no RSINFO for this month."), "shipper")
        header = {"from": gln, "to": issued[gln].sender, "message_id": message_id(month, gln)}
        rsconf.record(header | {"return_code": values["return_code"]})
        return cells.of_month(month)

    codes = columns.RETURN_CODES.labels
    return FormPage(
        say("Record an RSCONF for {month}", month=iso_month(month)),
        [Section((columns.SHIPPER, columns.RETURN_CODE))],
        save,
        cells.of_month(month),
        {"shipper": request.GET.get("shipper", "")},
        intro=say("The answer that the shipper gave. If it came as a file, upload that under Files instead."),
        choices={
            "shipper": {gln: each.shipper.name for gln, each in issued.items()},
            "return_code": {code: label for code, label in codes.items() if code not in ONLY_IN_RNCONF},
        },
    ).respond(request)


@tso_writers_only
def check_form(request: HttpRequest) -> HttpResponse:
    def save(values: Values) -> Saved:
        answers = rsconf.check_file(values["file"])
        if faults := [_as_answered(each, fault) for each in answers for fault in each.faults]:
            raise Refused(faults[: limits.FAULTS_PER_COLUMN])
        done = say("Each shipper would answer {code}. Messages: {count}.", code=Code.CORRECT.value, count=len(answers))
        return Saved(url("rsinfo-check"), done)

    return FormPage(
        say("Check an RSINFO"),
        [Section([_FILE])],
        save,
        url("reconciliation"),
        intro=say("As its shipper would: against the RNINFO that it got, and its previous RSINFO. Nothing is stored."),
        submit=say("Check"),
    ).respond(request)


def _as_answered(answer: Confirmation, fault: Fault) -> Fault:
    place = ", ".join(filter(None, (fault.place.describe(get_translator()), answer.header.sender)))
    return Fault(say("{code}: {reason} ({place})", code=fault.code, reason=fault.message, place=place))
