"""Every kind of record that the search finds, in the order of its results. `Kind` explains the arguments.

A record that a DSO keeps after its station has left shows the station's code, and never its name, which may be new.
"""

from collections.abc import Callable
from functools import partial
from urllib.parse import urlencode

from django.db.models import Q

from accounts.helpdesk.models import Announcement, ClosingDay
from accounts.models import User
from accounts.people.models import AccessRequest, PrivacyRequest
from accounts.people.queries import PRIVACY_ROWS, REQUEST_ROWS, managed_by_viewer
from citygate.portal.search.kind import Kind
from common.messages import say
from common.status import STATUSES
from compliance import models as compliance
from compliance.agreements.models import AnnexVersion, Recompression
from compliance.energy.models import Correction
from compliance.mappings.queries import MAPPING_ROWS
from compliance.planning.models import Plan, Run, Technician
from compliance.planning.progress import still_to_do
from compliance.proposals.models import Proposal
from compliance.statements.models import Summary
from contacts.models import Contact
from core.exchange.models import InboxFile
from core.notifications.models import Outgoing
from core.parties.models import Agreement, Party
from core.ui.cells import url
from core.ui.rows import Row
from incidents.models import Part
from incidents.queries.incidents import own_part
from market.allocation.models import GosMonth
from market.models import MarketMessage, Participant
from market.queries import MESSAGE_ROWS
from market.reconciliation.models import AcceptedRnInfo, NetworkPoint
from market.toe.models import Month
from metering.models import AccessPoint, Flag, Point, SeriesRun
from metering.queries.points import POINT_ROWS
from metering.views.points import values_page
from operations import models as operations
from stations import models as stations
from stations.naming import closeness

_AT = "station__code station__name"


def _page(name: str, *fields: str) -> Callable[[Row], str]:
    return lambda row: url(name, *(row[each] for each in fields or ["pk"]))


def _list(name: str, **query: str) -> Callable[[Row], str]:
    """Link a record that has no page of its own to its list, with parameters taken from these fields."""
    return lambda row: f"{url(name)}?{urlencode({key: row[field] for key, field in query.items()})}".rstrip("?")


def _signed_record(row: Row) -> str:
    field = next(each for each in ("series_check", "control", "instrument_test") if row[each])
    return url(field.replace("_", "-"), row[field])


def _add_values_pages(rows: list[Row]) -> None:
    pages = {each["id"]: values_page(each) for each in POINT_ROWS.rows_in("pk", [row["pk"] for row in rows])}
    for row in rows:
        row["page"] = pages[row["pk"]]


_at_a_station = partial(Kind, about="station")
_as_its_list = partial(Kind, list_takes_words=True)

# fmt: off
STATIONS = _as_its_list(
    "stations", say("Stations"), stations.Station, "stations", "code name | standing__status current_dso__name address",
    _page("station", "code"), keys="code ean external_id", texts="search_text", order="name code", rank=closeness,
    labels={"standing__status": STATUSES},
)
_METERS = Kind(
    "meters", say("Meters"), stations.Meter, "meters", "serial | make model size", _page("meter"),
    keys="serial external_id", texts="make model", order="serial",
)
_INSTRUMENTS = Kind(
    "instruments", say("Instruments"), compliance.Instrument, "instruments", "serial | kind make model",
    _page("instrument"), keys="serial external_id", texts="make model", order="serial",
)
_LINES = Kind(
    "lines", say("Lines"), stations.Line, "meters", f"ean | {_AT} name", _page("station", "station__code"),
    keys="ean", order="ean",
)
_ACCESS_POINTS = _as_its_list(
    "access-points", say("Access points"), AccessPoint, "access-points", "ean name | commodity",
    _page("access-point-data"), keys="ean", texts="name", order="ean",
)
_INCIDENTS = Kind(
    "incidents", say("Incidents"), Part, "incidents", "incident incident__summary | status incident__reported_at",
    _page("incident", "incident"), texts="search_text", numbered="incident", where=own_part,
)

_REGISTER = (
    Kind(
        "gos", say("Aggregated stations (GOS)"), stations.Gos, "metering", "name | ean", _page("gos-data"),
        keys="name ean", order="name",
    ),
    Kind(
        "gos-stations", say("Stations of a GOS"), stations.Station, "stations", "code name | current_gos__name",
        _page("station", "code"), keys="current_gos__name current_gos__ean", order="code",
    ),
    _at_a_station(
        "station-files", say("Station files"), stations.StationFile, "stations", f"title | kind name {_AT}",
        _page("station-documents", "station__code"), texts="title name sha256",
    ),
    _at_a_station(
        "conformities", say("Conformity of installations"), compliance.Conformity, "conformities",
        f"{_AT} | installation date result reference", _page("station-documents", "station__code"),
        texts="installation reference", period="date",
    ),
    _at_a_station(
        "recompressions", say("Recompression installations"), Recompression, "agreements", f"{_AT} | description",
        _page("recompression", "station__code"), texts="description",
    ),
    _at_a_station(
        "proposals", say("Proposals"), Proposal, "proposals", "station__code | state proposed_at", _page("proposal"),
        texts="file",
    ),
    _as_its_list(
        "files", say("Files"), InboxFile, "files", "name | status received_at", _page("file"), texts="name",
    ),
)

_WORK = (
    Kind(
        "series-checks", say("Series checks"), compliance.SeriesCheck, "series-checks",
        f"date | {_AT} verdict reference voided", _page("series-check"), texts="reference",
        about="station meter_a meter_b", period="date", order="-date -pk",
    ),
    Kind(
        "controls", say("Controls"), compliance.Control, "controls",
        "date | meter__serial kind outcome certificate voided", _page("control"), texts="bench certificate",
        about="meter", period="date", order="-date -pk",
    ),
    Kind(
        "instrument-tests", say("Tests of instruments"), compliance.InstrumentTest, "instrument-tests",
        "date | instrument__serial verdict certificate voided", _page("instrument-test"),
        texts="certificate tested_by", about="instrument", period="date", order="-date -pk",
    ),
    Kind(
        "reports", say("Signed reports"), compliance.Report, "reports",
        "series_check__station__code control__meter__serial instrument_test__instrument__serial | issued_at state",
        _signed_record, texts="sha256", about="series_check__station control__meter instrument_test__instrument",
        reads="series_check control instrument_test",
    ),
    _at_a_station(
        "cases", say("Failed series checks"), compliance.Case, "cases", f"{_AT} | series_check__date",
        _page("series-check", "series_check"), period="series_check__date", reads="series_check",
    ),
    Kind(
        "control-cases", say("Meters found outside their limits"), compliance.ControlCase, "control-cases",
        f"{_AT} | control__meter__serial control__date", _page("control", "control"),
        about="station control__meter", reads="control",
    ),
    Kind(
        "plans", say("Planned work"), Plan, "plans", f"kind | date {_AT}", _list("plans", q="station__code"),
        about="station for_meter for_instrument", period="date", order="date pk", where=still_to_do,
    ),
    Kind(
        "planning-runs", say("Plan the year"), Run, "planning-runs", "first | last region status",
        _page("planning-run"), texts="region", period="first",
    ),
    _at_a_station(
        "costs", say("Costs"), compliance.Cost, "costs", "date | station__code kind reference", _page("cost"),
        texts="reference", period="date", order="-date -pk",
    ),
    Kind(
        "statements", say("Cost statements"), Summary, "statements", "dso__name year",
        _page("statement", "dso__code", "year"), texts="dso__code dso__name", period="year", reads="dso__code",
        order="-year pk",
    ),
    _at_a_station(
        "corrections", say("Energy corrections"), Correction, "corrections", f"{_AT} | start remark",
        _page("correction"), texts="remark",
    ),
)

_OPERATIONS = (
    _at_a_station(
        "notices", say("Notices"), operations.Notice, "notices", "kind | station__code place starts_at description",
        _page("notice"), texts="place description",
    ),
    _at_a_station(
        "visits", say("Visits"), operations.Visit, "visits", "visitor | station__code entered_at purpose",
        _list("visits", station="station__code"), texts="visitor purpose",
    ),
    _at_a_station(
        "inspections", say("Inspections"), operations.Inspection, "inspections", f"title | {_AT}",
        _page("inspection"), texts="title",
    ),
    _at_a_station(
        "index-readings", say("Index readings"), operations.IndexReading, "index-readings",
        f"read_at | {_AT} line__name", _list("index-readings", station="station__code"),
    ),
    _at_a_station("schemes", say("Operating schemes"), operations.Scheme, "schemes", "station__code", _page("scheme")),
    _at_a_station(
        "offtake-forecasts", say("Offtake forecasts"), operations.OfftakeForecast, "offtake-forecasts",
        "station__code | year outlook", _list("offtake-forecasts", station="station__code", year="year"), period="year",
    ),
    Kind(
        "contacts", say("Contacts"), Contact, "contacts", "name | role function party__name",
        _page("contact-sheet", "party__code"), texts="search_text party__name", reads="party__code", order="name pk",
    ),
)

_METERING = (
    Kind(
        "metering-points", say("Metering points"), Point, "metering",
        "ean station_name node_name line_name | description", lambda row: row["page"], keys="ean",
        texts="station_name description", where=POINT_ROWS.where, finish=_add_values_pages,
    ),
    _at_a_station(
        "flags", say("Flags"), Flag, "flags", f"kind | {_AT} start", _list("flags", station="station__code"),
    ),
    _at_a_station(
        "series-runs", say("Series runs"), SeriesRun, "all-series-runs", f"start | {_AT}",
        _list("all-series-runs", station="station__code"),
    ),
)

_MARKET = (
    _as_its_list(
        "market-parties", say("Market parties"), Participant, "market-parties", "name | role gln",
        _list("market-parties", q="name"), keys="gln enterprise_number", texts="name", order="name pk",
    ),
    _as_its_list(
        "market-messages", say("Market messages"), MarketMessage, "market-messages", "name | type at",
        _page("market-message"), texts="name type company", where=MESSAGE_ROWS.where,
    ),
    Kind(
        "allocation-months", say("Monthly allocation"), GosMonth, "allocation-board", "gos__name month | step",
        _page("allocation-month"), texts="gos__name gos__ean", period="month",
    ),
    Kind("toe-months", say("Transfer of energy"), Month, "toe-months", "month", _page("toe-month"), period="month"),
    _as_its_list(
        "network-points", say("Network points"), NetworkPoint, "network-points", "ean name",
        _list("network-points", q="ean"), keys="ean", texts="name", order="ean",
    ),
    Kind(
        "rninfo", say("Accepted RNINFO"), AcceptedRnInfo, "rninfo-list", "point__name month | point__ean message_id",
        _page("rninfo"), texts="point__ean point__name message_id", period="month",
    ),
)

_SETTINGS = (
    Kind(
        "parties", say("Parties"), Party, "contact-sheets", "name | code role", _page("contact-sheet", "code"),
        keys="code gln enterprise_number", texts="name", order="name",
    ),
    Kind(
        "agreements", say("Agreements"), Agreement, "agreements", "dso__name | reference signed_on",
        _page("agreement", "dso__code"), texts="dso__code dso__name reference", reads="dso__code",
    ),
    Kind(
        "annex-versions", say("Versions of annexes"), AnnexVersion, "agreements", "name | dso__name edition",
        _page("agreement", "dso__code"), texts="name edition", reads="dso__code",
    ),
    _as_its_list(
        "users", say("Users"), User, "users", "name | email role party__name", _page("user"), keys="email",
        texts="name", order="name pk", where=lambda: managed_by_viewer() & Q(removed_at=None),
    ),
    _as_its_list(
        "access-requests", say("Requests for access"), AccessRequest, "access-requests", "name | email status",
        _page("access-request"), texts="name email", where=REQUEST_ROWS.where,
    ),
    Kind(
        "privacy-requests", say("Privacy"), PrivacyRequest, "privacy-requests", "user__name | kind received_on",
        _page("privacy-request"), texts="user__name", where=PRIVACY_ROWS.where,
    ),
    _as_its_list(
        "technicians", say("Technicians"), Technician, "technicians", "user__name | base regions",
        _list("technicians", q="user__name"), texts="user__name base regions",
    ),
    _as_its_list(
        "benches", say("Test benches"), compliance.Bench, "benches", "name | accreditation",
        _list("benches", q="name"), texts="name accreditation", order="name",
    ),
    _as_its_list(
        "techniques", say("Techniques"), compliance.Technique, "techniques", "name | dso__name",
        _list("techniques", q="name"), texts="name", order="name pk",
    ),
    _as_its_list(
        "meter-types", say("Meter types"), compliance.MeterType, "meter-types", "make model | technology",
        _list("meter-types", q="model"), texts="technology make model", order="make model pk",
    ),
    _as_its_list(
        "custom-fields", say("Custom fields"), stations.CustomField, "custom-fields", "name | of",
        _list("custom-fields", q="name"), texts="name", order="name pk",
    ),
    Kind(
        "mappings", say("Saved mappings"), compliance.SavedMapping, "mappings", "name | saved_at", _list("mappings"),
        texts="name", where=MAPPING_ROWS.where,
    ),
    _as_its_list(
        "announcements", say("Announcements"), Announcement, "announcements", "kind | starts_at",
        _list("announcements"), texts="text_en text_nl text_fr",
    ),
    Kind(
        "closing-days", say("Closing days"), ClosingDay, "closing-days", "date | reason", _list("closing-days"),
        texts="reason", period="date", order="-date",
    ),
    _as_its_list(
        "outbox", say("Outbox"), Outgoing, "outbox", "subject | name state created_at", _page("message"),
        texts="name address subject",
    ),
)
# fmt: on

# These are asked on each pause in typing.
SUGGESTED = (STATIONS, _METERS, _INSTRUMENTS)
# A whole key of one of these opens the record at once.
IDENTIFIED = (*SUGGESTED, _LINES, _ACCESS_POINTS, _INCIDENTS)
KINDS = (*IDENTIFIED, *_WORK, *_OPERATIONS, *_REGISTER, *_METERING, *_MARKET, *_SETTINGS)
