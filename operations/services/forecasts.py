"""A DSO's offtake forecasts: for one station, or for many with one message."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from urllib.parse import urlencode

from common.dates import today
from common.faults import Fault, Place, Refused
from common.messages import Message, say
from common.types import Values
from contacts.models import ContactRole
from core.parties.columns import DSO
from core.parties.models import Party
from core.ui.cells import url
from core.writing import Batch
from operations import columns
from operations.models import OfftakeForecast
from operations.notifications import tell
from operations.services.checks import open_station, rely_on_stations, require_open, require_side, station_and_dso
from stations.models import Station
from stations.services.lookups import picked, station_for

DSO_FORECASTS = say("The DSO gives the offtake forecasts.")


def save_forecast(batch: Batch, forecast: OfftakeForecast | None, values: Values) -> OfftakeForecast:
    station = open_station(batch, forecast, values)
    require_side(batch, DSO, DSO_FORECASTS)
    year = values.get("year") or (forecast.year if forecast else today().year)
    if forecast and year != forecast.year:
        raise Refused.because(say("A forecast cannot move to another year."), "year")
    forecast = forecast or OfftakeForecast.objects.filter(year=year, **station_and_dso(station)).first()
    forecast = _stage(batch, forecast, station, year, values)
    remarks = _above_capacity(forecast, station)
    batch.warnings += remarks
    if batch.edits:
        news = say("Offtake forecast {year}", year=year)
        tell(batch, forecast, news, ContactRole.CONTRACT, columns.FORECAST, remarks=lambda: remarks)
    return forecast


def save_forecasts(batch: Batch, year: int, rows: Mapping[str, Values]) -> int:
    """Save many forecasts with one message, and return how many are new or changed.

    A fault names its column as "<key in rows>.<field>".
    """
    require_side(batch, DSO, DSO_FORECASTS)
    batch.preload(Station, Station.objects.select_related("current_dso"))
    stored = {each.station_id: each for each in OfftakeForecast.objects.filter(year=year)}
    given: dict[Station, OfftakeForecast] = {}
    faults: list[Fault] = []
    for key, values in rows.items():
        try:
            require_open(station := station_for(batch, None, values))
            if station in given:
                raise Refused.because(say("Station {code} is in the list twice.", code=station.code), "station")
            if values["peak"] is None:
                raise Refused.because(say("A value is required here."), "peak")
        except Refused as refusal:
            faults += [Fault(each.message, Place(column=f"{key}.{each.place.column}")) for each in refusal.faults]
        else:
            given[station] = _stage(batch, stored.get(station.pk), station, year, values)
    if faults:
        raise Refused(faults)
    rely_on_stations(batch, given)
    edited = {id(edit.instance) for edit in batch.edits}
    if changed := {station: forecast for station, forecast in given.items() if id(forecast) in edited}:
        remarks = [
            say("{label}: {value}", label=str(station), value=remark)
            for station, forecast in changed.items()
            for remark in _above_capacity(forecast, station)
        ]
        batch.warnings += remarks
        whole = _Round(next(iter(changed)).current_dso, year, len(changed))
        tell(batch, whole, say("Offtake forecasts of {year}", year=year), ContactRole.CONTRACT, remarks=lambda: remarks)
    return len(changed)


@dataclass(frozen=True)
class _Round:
    """What the one message about many forecasts is about: see `Notifiable`."""

    dso: Party
    year: int
    stations: int

    @property
    def about(self) -> Message:
        return say("{label}: {value}", label=say("Stations"), value=self.stations)

    @property
    def page(self) -> str:
        return f"{url('offtake-forecasts')}?{urlencode({'year': self.year, 'dso': self.dso.code})}"

    @property
    def topic(self) -> str:
        return f"offtake:{self.dso.pk}:{self.year}"


def _stage(
    batch: Batch, stored: OfftakeForecast | None, station: Station, year: int, values: Values
) -> OfftakeForecast:
    first = {} if stored else station_and_dso(station) | {"year": year, "given_on": today()}
    return batch.save(OfftakeForecast, stored, picked(values, "peak", "volume", "outlook") | first)


def _above_capacity(forecast: OfftakeForecast, station: Station) -> list[Message]:
    if station.capacity is None or forecast.peak <= station.capacity:
        return []
    return [say("This is above the station’s capacity of {limit} m³(n)/h.", limit=Decimal(station.capacity))]
