"""A notice of each kind, people on site, operating schemes, a round of forecasts with gaps, and inspections."""

from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from accounts.models import User
from common.dates import midnight
from core.scope import acting_as
from core.writing import commit
from incidents.models import Affected, Part
from incidents.models import Status as IncidentStatus
from operations import kinds
from operations.models import OfftakeForecast, Visit
from operations.rules import consultation_period, forecast_period
from operations.services import answers, forecasts, inspections, notices, schemes, visits
from stations.models import Station

Act = Callable[..., Any]
_SET_POINTS = "Regulator, line 1: {} bar\nMonitor, line 1: 15.2 bar\nSlam-shut valve: 16.5 bar"


def install(today: date, users: Mapping[str, User]) -> None:
    def act(party: str, service: Callable[..., Any], row: Any = None, **values: Any) -> Any:
        with acting_as(users[f"engineer@{party.lower()}.example"].viewer()):
            return commit(service, row, values).row

    stations = list(Station.objects.filter(closed_on=None).select_related("current_dso").order_by("code"))
    polder = [each for each in stations if each.current_dso.code == "POLDER"]
    _notices(act, today, [each.code for each in polder])
    _coupling(act)
    _visits(act, [each.code for each in polder])
    _schemes(act, [each.code for each in polder if schemes.is_tso_owned(each)])
    _forecasts(act, today, stations)
    _inspections(act, today, stations)


def _at(day: date, hour: int) -> datetime:
    return midnight(day).replace(hour=hour).astimezone(UTC)


def _notices(act: Act, today: date, codes: list[str]) -> None:
    def send(party: str, kind: str, description: str, days: tuple[int, int] | None = None, **values: Any) -> Any:
        if days:
            values |= {"starts_at": _at(today + timedelta(days[0]), 8), "ends_at": _at(today + timedelta(days[1]), 16)}
        return act(party, notices.save_notice, kind=kind, description=description, **values)

    send("TSO", kinds.INTERVENTION, "Replace the telemetry modem.\nTest the link.", (4, 4), station=codes[0])
    reason = "The pressure transmitter has failed."
    send("TSO", kinds.INTERVENTION, "Swap the transmitter.", (1, 1), station=codes[3], urgent_reason=reason)
    works = send("TSO", kinds.MAJOR_WORKS, "Inspect the inlet pipeline with a pig.", (9, 12), station=codes[0])
    act("POLDER", answers.confirm_notice, works)
    send("POLDER", kinds.MAJOR_WORKS, "Renew the outlet valve.", (11, 13), station=codes[1])
    painting = send("POLDER", kinds.INTERVENTION, "Paint the outlet pipework.", (16, 16), station=codes[4])
    offer = {"offered_starts_at": _at(today + timedelta(23), 8), "reason": "We clean the filters there that week."}
    act("TSO", answers.offer_times, painting, **offer)
    both = {"both_switch": True, "coordinator": "tso", "coordinator_name": "Nora Claes"}
    send("TSO", kinds.SWITCHING, "Feed the town from the northern branch.", (6, 6), station=codes[7], **both)
    send("POLDER", kinds.AUXILIARY_FEED, "The auxiliary station feeds the harbour.", station=codes[8])
    send("POLDER", kinds.CONFIGURATION, "The ring main is open at the bridge.", station=codes[9])
    leaders: dict[str, Any] = {"tso_leader": "Nora Claes", "dso_leader": "Wout Maes"}
    send("HEIDE", kinds.NEW_STATION, "Two lines for the new business park.", place="Bremveld", **leaders)
    send("TSO", kinds.CHANGED_STATION, "Add a third metering line.", station=codes[2], **leaders)
    meeting = consultation_period(today.year)[0] + timedelta(43)
    for dso in ("POLDER", "HEIDE", "COLLINES"):
        days = ((meeting - today).days,) * 2
        act(dso, answers.confirm_notice, send("TSO", kinds.CONSULTATION, "Next winter’s offtake.", days, dso=dso))


def _coupling(act: Act) -> None:
    part = Part.objects.filter(party__code="POLDER").exclude(status=IncidentStatus.CLOSED).order_by("pk").first()
    if part and (affected := Affected.objects.filter(incident=part.incident_id, dso=part.party_id).first()):
        station = affected.station
        other = Station.objects.filter(current_dso=part.party_id).exclude(gos=station.gos).order_by("code")[0].gos
        values = {"station": station.code, "incident": part.incident_id, "other_gos": str(other)}
        act("POLDER", notices.save_notice, kind=kinds.COUPLING, description="To hold the pressure.", **values)


def _visits(act: Act, codes: list[str]) -> None:
    act("POLDER", visits.save_keys, station=codes[0], arrangement="The TSO’s technicians hold a key to the gate.")
    people = {"Nora Claes": "Check the meters", "Jef Peeters": "Read the indexes", "Lina Dubois": "Check the meters"}
    _here, forgotten, gone = (
        act("TSO", visits.sign_in, station=code, visitor=name, purpose=purpose, competent=True)
        for code, (name, purpose) in zip(codes, people.items(), strict=False)
    )
    act("TSO", visits.sign_out, gone)
    Visit.objects.filter(pk=forgotten.pk).update(entered_at=timezone.now() - timedelta(days=2))


def _schemes(act: Act, codes: list[str]) -> None:
    usual, high = (
        act("POLDER", schemes.save_scheme, station=code, mop=Decimal(mop), top=Decimal(top), mip=Decimal(mip))
        for code, (mop, top, mip) in zip(codes, (("14.7", "16.2", "19.1"), ("20", "22", "24")), strict=False)
    )
    act("TSO", schemes.record_set_points, usual, settings=_SET_POINTS.format("14.0"))
    act("POLDER", schemes.request_set_points, usual)
    act("TSO", schemes.share_set_points, usual)
    act("TSO", schemes.record_set_points, usual, settings=_SET_POINTS.format("14.2"))
    act("TSO", schemes.raise_problem, high, problem="The slam-shut valve cannot be set as high as this MIP.")
    act("POLDER", schemes.request_set_points, high)


def _forecasts(act: Act, today: date, stations: list[Station]) -> None:
    for index, station in enumerate(stations):
        if index % 9 != 4:
            peak = (station.capacity or 0) * (110 if index % 17 == 2 else 60 + index % 30) // 100
            act(station.current_dso.code, forecasts.save_forecast, station=station.code, peak=peak, volume=peak * 2_000)
    OfftakeForecast.objects.update(given_on=min(today, forecast_period(today.year)[1] - timedelta(12)))


def _inspections(act: Act, today: date, stations: list[Station]) -> None:
    for index, station in enumerate(stations[::6]):
        party, title, category, months = (
            ("TSO", "Odorant dosing", "gas_quality", 6)
            if index % 2
            else (station.current_dso.code, "Cathodic protection survey", "cathodic_protection", 12)
        )
        done = today - timedelta(30 * months + 25 - 17 * index)
        terms = {"title": title, "category": category, "months": months, "first_due": done}
        inspection = act(party, inspections.save_inspection, station=station.code, **terms)
        act(party, inspections.record_done, inspection, date=min(done, today))
