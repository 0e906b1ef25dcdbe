"""The forms for stations, their changes over time and their annual volumes."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from common.dates import today
from common.messages import Message, say
from common.types import Values
from core.decorators import writers_only
from core.parties.queries import dso_choices
from core.removal.page import REMOVE
from core.scope import current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Saved, Section
from core.ui.i18n import get_translator
from core.ui.service_forms import confirm_deletion
from core.writing import commit
from formats.tables.identifiers import Code
from stations import queries, services
from stations.cells import with_local_months
from stations.columns import ANNUAL_VOLUME, CHANGES, STATIONS, VOLUMES
from stations.custom_fields.forms import with_custom_fields
from stations.models import Change, Gos, Station, Volume
from stations.services.signing import pending_message
from stations.views.shortcuts import station_or_404

# This field gives a station its code, so it does not look one up.
_OWN_CODE = STATIONS["station"].but(kind=Code())


def _sections(adding: bool) -> list[Section]:
    def columns(*names: str) -> list:
        return [STATIONS[name].but(help=None) if name == "dso" else STATIONS[name] for name in names]

    return [
        Section(
            [_OWN_CODE, *columns("name", "dso", "series", "kind"), ANNUAL_VOLUME if adding else STATIONS["closed_on"]]
        ),
        Section(columns("address", "region", "latitude", "longitude"), say("Location")),
        Section(columns("operator", "metering_owner", "regulation_owner", "odorisation_owner"), say("Ownership")),
        Section(columns("node", "ean", "gos", "gos_ean", "sector", "gas_type"), say("Network")),
        Section(
            columns(
                "capacity",
                "diameter",
                "pressure_max",
                "pressure_min",
                "main_valve",
                "drawing",
                "check_months",
                "external_id",
                "remarks",
            ),
            say("Installation"),
        ),
    ]


def _saving(
    service: Callable[..., Any], row: Any, tab: str, station: Station | None = None
) -> Callable[[Values], str | Saved]:
    """Return a `save` that reports what waits for the TSO, and leads to `tab`. A change or volume needs `station`."""

    def save(values: Values) -> str | Saved:
        result = commit(service, row, values | ({"station": station.code} if station else {}))
        target = url(tab, (station or result.row).code)
        if not result.pending:
            return target
        has_rest = any(isinstance(edit.instance, Station | Gos) for edit in result.edits)
        return Saved(
            target, say("The rest is saved.") if has_rest else None, list(map(pending_message, result.pending))
        )

    return save


def _signed(intro: Message) -> dict[str, Any]:
    """Return the intro and button of a form whose every field waits for the TSO when a DSO fills it in."""
    if current_viewer().is_tso:
        return {"intro": intro}
    return {"intro": say("{intro} This waits until the TSO confirms it.", intro=intro), "submit": say("Propose")}


def _deletion(request: HttpRequest, what: Message, fact: Change | Volume) -> HttpResponse:
    tab = "station-metering" if isinstance(fact, Volume) else "station-details"
    back = url(tab, fact.station.code)
    if current_viewer().is_tso:
        return confirm_deletion(request, what, services.delete_dated_fact, fact, back)
    save = _saving(lambda batch, row, _values: services.delete_dated_fact(batch, row), fact, tab, fact.station)
    return FormPage(say("Delete this?"), [], save, back, **_signed(what)).respond(request)


def _gos_names() -> dict[str, list[str]]:
    return {"gos": list(Gos.objects.order_by("name").values_list("name", flat=True))}


def _station_form(request: HttpRequest, station: Station | None, **page: Any) -> HttpResponse:
    form = FormPage(
        sections=_sections(adding=station is None),
        save=_saving(services.save_station_as_today, station, "station-details" if station else "station"),
        choices={"dso": dso_choices()},
        suggestions=_gos_names() | {"region": list(queries.regions())},
        **page,
    )
    return with_custom_fields(form, "station", station.pk if station else None).respond(request)


@writers_only
def add_station(request: HttpRequest) -> HttpResponse:
    intro = (
        None if dso_choices() else say("There is no DSO yet. The admin adds one under Administration, or loads a file.")
    )
    return _station_form(request, None, title=say("Add a station"), back=url("stations"), intro=intro)


@writers_only
def edit_station(request: HttpRequest, code: str) -> HttpResponse:
    station, viewer = station_or_404(code), current_viewer()
    if viewer.is_tso:
        intro = say(
            "This form corrects the record. If the DSO, series set-up, operator, owner of the metering or GOS "
            "becomes different from a certain day, record a change instead: the past then stays as it was."
        )
    else:
        intro = say(
            "Both parties sign for the series set-up, owners, operator, GOS and closing date, so a change to them "
            "waits until the TSO confirms it. This form corrects the past too: for what differs from a day on, "
            "record a change."
        )
    return _station_form(
        request,
        station,
        title=say("Edit station {station}", station=str(station)),
        back=url("station-details", code),
        initial=with_local_months(queries.STATIONS_TODAY.rows(pk=station.pk)[0], get_translator()),
        editing=True,
        intro=intro,
        fixed=() if viewer.is_admin else ("dso",),
        links=[(say("Record a change"), url("change-add", code))]
        + ([(REMOVE, url("station-remove", code))] if viewer.is_tso else []),
    )


@writers_only
def change_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    change = None if pk is None else get_object_or_404(Change, pk=pk)
    station = change.station if change else station_or_404(code)
    return FormPage(
        say("A change at station {station}", station=str(station)),
        [Section(CHANGES.columns[1:])],
        _saving(services.save_change, change, "station-details", station),
        url("station-details", station.code),
        initial=queries.CHANGE_ROWS.rows(pk=pk)[0] if change else {},
        editing=bool(change),
        **_signed(say("Fill in only what is different from that day on.")),
        choices={"dso": dso_choices()},
        suggestions=_gos_names(),
        fixed=() if current_viewer().is_admin else ("dso",),
        links=[(say("Delete"), url("change-delete", pk))] if change else [],
    ).respond(request)


@writers_only
def volume_form(request: HttpRequest, code: str = "", pk: int | None = None) -> HttpResponse:
    volume = None if pk is None else get_object_or_404(Volume, pk=pk)
    station = volume.station if volume else station_or_404(code)
    return FormPage(
        say("Annual volume of station {station}", station=str(station)),
        [Section(VOLUMES.columns[1:])],
        _saving(services.save_volume, volume, "station-metering", station),
        url("station-metering", station.code),
        initial=queries.VOLUME_ROWS.rows(pk=pk)[0] if volume else {"year": today().year - 1},
        editing=bool(volume),
        **_signed(say("The latest year before the running one decides whether the station is in scope.")),
        links=[(say("Delete"), url("volume-delete", pk))] if volume else [],
    ).respond(request)


@writers_only
def delete_change(request: HttpRequest, pk: int) -> HttpResponse:
    change = get_object_or_404(Change, pk=pk)
    what = say("The change at station {station} from {date}.", station=str(change.station), date=change.since)
    return _deletion(request, what, change)


@writers_only
def delete_volume(request: HttpRequest, pk: int) -> HttpResponse:
    volume = get_object_or_404(Volume, pk=pk)
    what = say("The volume of station {station} in {year}.", station=str(volume.station), year=volume.year)
    return _deletion(request, what, volume)
