"""The lists of metering points: waiting, linked, and set aside."""

from dataclasses import replace
from html import escape

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from common.messages import Message, Translator, say
from core.scope import current_viewer
from core.ui.cells import ListColumn, action, url
from core.ui.listing import Listing
from core.ui.rows import Row, RowSource
from core.ui.stacking import stacked
from metering import columns
from metering.models.points import Commodity
from metering.queries import points as queries


def link_form(row: Row) -> str:
    has_place = row["commodity"] == Commodity.GAS and (row["station_name"] or row["node_name"] or row["line_name"])
    to_station = row["station"] or (has_place and not row["access_point"])
    return url("point-link" if to_station else "point-link-access-point", row["id"])


def values_page(row: Row) -> str:
    """Return the address of a point's values. Once it is linked, they are those of what it is linked to."""
    if row["access_point_id"]:
        page = url("access-point-data", row["access_point_id"])
    elif row["line_id"]:
        page = url("line-data", row["line_id"])
    elif row["station"]:
        page = url("node-data", row["id"]) if row["node"] else url("station-data", row["station"])
    else:
        page = url("point-data", row["id"])
    return f"{page}?from={row['first_day']}&to={row['last_day']}" if row["days"] else page


def _named(row: Row, words: Translator) -> str:
    labelled = ((say("Station"), "station_name"), (say("Node"), "node_name"), (say("Line"), "line_name"))
    parts = [row["ean"], *(f"{words(label)} {row[name]}" for label, name in labelled if row[name]), row["description"]]
    if row["commodity"] != Commodity.GAS:
        parts.append(str(Commodity(row["commodity"]).label))
    title, *details = [escape(part) for part in parts if part] or ["?"]
    link = f'<a href="{escape(values_page(row))}">{title}</a>'
    return f"<div>{link}<br><small>{' · '.join(details)}</small></div>" if details else link


def _file(row: Row, _words: Translator) -> str:
    """Return a link to the file. Its name may break at each point, because an NPS file's name is one long word."""
    name = escape(row["file"]).replace(".", "<wbr>.")
    return f'<a href="{url("file", row["file_id"])}">{name}</a>' if name else ""


_POINT = (
    ListColumn("point", say("In the file"), sort="ean", html=_named, exported=False),
    *(
        ListColumn(name, label, on_page=False)
        for name, label in (
            ("ean", say("EAN")),
            ("station_name", say("Station in the file")),
            ("node_name", say("Node in the file")),
            ("line_name", say("Line in the file")),
            ("description", say("Description")),
        )
    ),
    ListColumn.of(columns.COMMODITY, on_page=False),
)
_PERIOD = (
    ListColumn("first_day", say("From"), style="date", sort=""),
    ListColumn("last_day", say("Until"), style="date", sort=""),
    ListColumn("days", say("Days"), style="number", sort=""),
    ListColumn("file", say("Latest file"), sort="", html=_file),
)
_LINK = (
    ListColumn("station", say("Station"), link=lambda row: url("station-data", row["station"])),
    ListColumn("line", say("Line"), link=lambda row: url("line-data", row["line_id"])),
    ListColumn("node", say("Node"), style="code"),
    ListColumn("access_point", say("Access point"), link=lambda row: url("access-point-data", row["access_point_id"])),
)
_REASON = ListColumn("reason", say("Why it waits"), sort="")
ABOUT_POINT = (*_POINT[1:], *_PERIOD, _REASON)
_SENDER = ListColumn("sender", say("Sent by"), labels={"": say("TSO")})


def _listing(state: str, title: Message, own_columns: tuple[ListColumn, ...], empty: Message) -> Listing:
    everything: RowSource = queries.POINT_ROWS
    source = everything.but(where=lambda: queries.managed_points() & queries.IN_STATE[state], reusable=True)
    all_columns = (*_POINT, *own_columns)
    name = f"{state.replace('_', '-')}-points"
    return Listing(
        name, title, source, all_columns, empty, queries.POINT_FILTERS, queries.POINT_SEARCH, "metering/points.html"
    )


_LISTS = {
    columns.WAITING: _listing(
        columns.WAITING,
        say("Points that wait for a link"),
        (*_PERIOD, _REASON),
        say("Nothing waits. A line or an access point that a file names and the register lacks will show here."),
    ),
    columns.LINKED: _listing(
        columns.LINKED,
        say("Linked points"),
        (*_LINK, *_PERIOD[:2]),
        say("No point is linked yet. Load a metering file."),
    ),
    columns.SET_ASIDE: _listing(
        columns.SET_ASIDE,
        say("Points set aside"),
        _PERIOD,
        say("No point is set aside. To set one aside, open it from the waiting list."),
    ),
}


@require_safe
def point_list(request: HttpRequest, state: str) -> HttpResponse:
    viewer, listing, buttons = current_viewer(), _LISTS[state], []
    visible_columns = [*listing.columns, _SENDER] if viewer.is_tso else [*listing.columns]
    if viewer.can_write:
        visible_columns.append(action(say("Link this point") if state == columns.WAITING else say("Change"), link_form))
        if state == columns.WAITING and queries.has_possible_access_points():
            buttons.append((say("Add as access points"), url("points-as-access-points")))
    visible_columns = stacked(visible_columns, ("first_day", "last_day", "days"))
    return replace(listing, columns=visible_columns).respond(request, buttons=buttons, waits=state == columns.WAITING)
