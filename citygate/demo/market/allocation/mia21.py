"""A month in MIA 2.1's flat files, from the shipper workbook to the closing."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from citygate.demo.fleet import gs1
from citygate.demo.loading import load
from citygate.demo.market.allocation.participants import SHIPPERS, Dso, Participants, by_day, days_of
from citygate.demo.metering import usual_shares, weather
from common.gas_time import last_of_month
from core.exchange import originals
from core.scope import acting_as
from formats.mia.messages import Allocation, Feedback, Portfolio, Switch, Version, read_message, records
from formats.mia.shippers import COMBINATIONS, ShipperPeriod
from formats.mia.shippers.writing import write_shippers
from formats.tables.sources import InputFile
from formats.tables.writers import Output, to_csv
from market.allocation import services
from market.allocation.figures import CONSUMPTION, PRODUCTION, Key
from market.allocation.models import GosMonth
from market.allocation.models.profiles import PROFILE_PLACES, PROFILE_SCALE
from market.allocation.outgoing.mia21 import DIRECTIONS
from market.allocation.steps.machine import Event
from market.calculations.exact import ONE, as_decimal
from market.calculations.factors import bottom_up, kcf, top_down
from market.models import MarketMessage

# How much of each profile's gas is for heating. The rest is the same in every hour.
_HEATING = {"S31": 0.9, "S32": 0.75, "S41": 1.0}
_UNKNOWN_SHIPPER = gs1("200000000309")

_Series = Mapping[Key, list[int]]


def close(participants: Participants, month: date) -> None:
    polder, heide = participants.dsos
    _declare(participants, month)
    _meter(participants, month)
    opened, profiles = participants.open(month), {slp: list(_profile(month, part)) for slp, part in _HEATING.items()}
    with acting_as(participants.tso):
        load(_profile_table(month, profiles))
        services.send_kcf(month)
        services.send_infeed(opened)

    estimates = [(dso, _bottom_up(dso, profiles)) for dso in participants.dsos]
    mistyped = {
        key._replace(shipper=_UNKNOWN_SHIPPER) if key.segment == "S41" else key: values
        for key, values in estimates[1][1].items()
    }
    heide.send_faulty(_allocation(heide, opened, mistyped, 0, Version(1, 0)))
    for dso, profiled in estimates:
        dso.load(_allocation(dso, opened, profiled, 0, Version(1, int(dso is heide))))
    _answer(polder, opened, Event.RECALCULATE_GRF, grf=0)
    for dso, profiled in estimates:
        dso.load(_allocation(dso, opened, top_down(profiled, _received_grf(dso, opened)), 1, Version(2, 0)))
    for answer, decision in ((Event.ACCEPT_ALLOC, Event.CONFIRM_ACCEPT), (Event.CLOSE_ALLOC, Event.CONFIRM_CLOSE)):
        for dso in participants.dsos:
            _answer(dso, opened, answer, grf=1)
        with acting_as(participants.tso):
            services.decide(opened, decision)


def _declare(participants: Participants, month: date) -> None:
    gos, period, about = participants.gos.ean, (month, last_of_month(month)), f"{month:%Y%m}"
    valid = [ShipperPeriod(gln, name, *period, gos, participants.gos.name) for gln, name in SHIPPERS.items()]
    with acting_as(participants.tso):
        load(
            InputFile(f"fictional-shipper-combinations-{month:%Y-%m}.xlsx", write_shippers(COMBINATIONS, month, valid))
        )
    for dso in participants.dsos:
        held = [Portfolio(*period, x.shipper, x.profile, as_decimal(dso.yearly(x)), gos) for x in dso.holdings]
        dso.load(dso.flat("PORTFOLIO", about, held))
        for subject, direction in (("CLIENTSWITCH", CONSUMPTION), ("PRODUCTIONSWITCH", PRODUCTION)):
            if sites := [site for site in dso.sites if site.direction == direction]:
                switches = [Switch(*period, x.ean, x.name, "H", gos, x.shipper, dso.user.party.gln) for x in sites]
                dso.load(dso.flat(subject, about, switches))


def _meter(participants: Participants, month: date) -> None:
    """Load the DSOs' metering files. One value is negative and is refused, so its day is sent again."""
    (polder, heide), days = participants.dsos, days_of(month)
    polder.load(polder.metering(days))
    sound, value = heide.metering(days), as_decimal(heide.measured(heide.sites[0], days[17])[8])
    cell = str(value).replace(".", ",").encode()
    lines = sound.data.splitlines(keepends=True)
    wrong = lines.index(b"[BODY START]\r\n") + 18
    lines[wrong] = lines[wrong].replace(b";%b;" % cell, b";-%b;" % cell, 1)
    heide.send_faulty(replace(sound, data=b"".join(lines)))
    heide.load(heide.metering([days[17]]))


def _profile(month: date, heating: float) -> Iterator[tuple[date, int, int, int]]:
    """Yield each gas day and hour, with its standard and its real value."""
    steady = (1 - heating) / 8_760
    for day in days_of(month):
        for hour, share in enumerate(usual_shares(day), 1):
            standard, real = (round(PROFILE_SCALE * (steady + heating * share * cold)) for cold in (1, weather(day)))
            yield day, hour, standard, real


def _profile_table(month: date, profiles: Mapping[str, list[tuple[date, int, int, int]]]) -> InputFile:
    rows = (
        (slp, day, hour, *(as_decimal(value, PROFILE_PLACES) for value in values))
        for slp, hours in profiles.items()
        for day, hour, *values in hours
    )
    table = Output("profiles", ("slp", "gas_day", "hour", "standard", "real"), rows)
    return InputFile(f"fictional-load-profiles-{month:%Y-%m}.csv", to_csv(table))


def _bottom_up(dso: Dso, profiles: Mapping[str, list[tuple[date, int, int, int]]]) -> _Series:
    series = {}
    for each in dso.holdings:
        _days, _hours, standard, real = zip(*profiles[each.profile], strict=True)
        kcfs = list(map(kcf, real, standard))
        series[Key(each.shipper, each.profile, CONSUMPTION)] = bottom_up(
            dso.yearly(each), standard, kcfs, PROFILE_SCALE
        )
    return series


def _allocation(dso: Dso, month: GosMonth, profiled: _Series, grf: int, version: Version) -> InputFile:
    lines = [
        Allocation(day, key.shipper, key.segment, DIRECTIONS[key.direction], category, own, month.gos.ean, grf, version)
        for category, series in (("E13", dso.metered(month.month, records.METERED)), ("B18", profiled))
        for key, values in series.items()
        for day, own in by_day(month.month, values)
    ]
    factors = _received_grf(dso, month) if grf else [ONE] * month.span.size
    lines += [
        replace(lines[0], day=day, profile=records.GRF_APPLIED, category=None, values=own)
        for day, own in by_day(month.month, [each or 0 for each in factors])
    ]
    return dso.flat("ALLOCATION", f"{month.month:%Y%m}_v{version}", lines)


def _answer(dso: Dso, month: GosMonth, answer: Event, grf: int) -> None:
    line = Feedback(month.month, month.gos.ean, grf, 1, answer.value)
    dso.load(dso.flat("FEEDBACK", f"{month.month:%Y%m}_{answer.value}", [line]))


def _received_grf(dso: Dso, month: GosMonth) -> list[int | None]:
    sent = MarketMessage.objects.get(type="GRF", party=dso.user.party, topic=month.audit_topic)
    days = read_message(InputFile(sent.name, originals.read(sent.sha256))).records
    return [factor for day in days for factor in day.factors]
