"""A DSO's offtake forecast for a station."""

from decimal import Decimal

from common.dates import today
from common.faults import Refused
from common.messages import say
from contacts.models import ContactRole
from operations import columns
from operations.models import OfftakeForecast
from operations.sending import Sending, require_side
from operations.services.shared import Values, at, open_station
from parties.columns import DSO
from stations.services.lookups import picked

DSO_FORECASTS = say("The DSO gives the offtake forecasts.")


def save_forecast(batch: Sending, forecast: OfftakeForecast | None, values: Values) -> OfftakeForecast:
    station = open_station(batch, forecast, values)
    require_side(batch, DSO, DSO_FORECASTS)
    year = values.get("year") or (forecast.year if forecast else today().year)
    if forecast and year != forecast.year:
        raise Refused.because(say("A forecast cannot move to another year."), "year")
    which = at(station) | {"year": year}
    forecast = forecast or OfftakeForecast.objects.filter(**which).first()
    fields = picked(values, "peak", "volume", "outlook") | ({} if forecast else which | {"given_on": today()})
    forecast = batch.save(OfftakeForecast, forecast, fields)
    remarks = []
    if station.capacity is not None and forecast.peak > station.capacity:
        remarks = [say("This is above the station’s capacity of {limit} m³(n)/h.", limit=Decimal(station.capacity))]
    batch.warnings += remarks
    if batch.edits:
        news = say("Offtake forecast {year}", year=year)
        batch.tell(forecast, news, ContactRole.CONTRACT, columns.FORECAST, remarks=lambda: remarks)
    return forecast
