"""Measuring chains at six stations, with a test or a reference standard in each state."""

from collections.abc import Mapping
from datetime import date, timedelta

from accounts.models import User
from citygate.demo.chains import CALIBRATOR, Part, add_part, add_standards, parts_of, points
from common.types import Values
from compliance import services
from compliance.columns.instruments import CHROMATOGRAPH, CONVERTER, PRESSURE_TRANSMITTER, TEMPERATURE_TRANSMITTER
from compliance.instruments.services.instruments import save_instrument
from compliance.labels import INSTRUMENT_TEST
from compliance.models import Cause, Instrument, InstrumentTest
from compliance.planning.services.plans import save_plan
from compliance.services.gas import gas_on
from core.scope import acting_as
from core.writing import Batch, commit
from stations.models import Station

_SUSPECT_FROM = timedelta(75)


def install(today: date, users: Mapping[str, User]) -> None:
    check = Cause.objects.get(kind="instrument").series_check
    assert check
    diagnosed = check.station
    others = Station.objects.filter(standing__status="ok", current_series=True).exclude(pk=diagnosed.pk).order_by("pk")
    sound, failing = others.filter(current_dso__code="POLDER")[:2]
    due_soon, misled = others.filter(current_dso__code="HEIDE")[:2]
    late = others.filter(current_dso__code="COLLINES")[0]
    tested_on = {diagnosed: check.date + timedelta(1)} | {
        station: today - timedelta(days)
        for station, days in ((sound, 95), (failing, 4), (due_soon, 190), (misled, 40), (late, 250))
    }
    gases = {station: gas_on(station, day) for station, day in tested_on.items()}

    drifted = Part(diagnosed.code, check.line_b.name, PRESSURE_TRANSMITTER)
    failed = Part(failing.code, "2", TEMPERATURE_TRANSMITTER)
    planned, overdue = Part(due_soon.code, "1", CONVERTER), Part(late.code, "2", CONVERTER)
    own_days = {planned: today - timedelta(340), overdue: today - timedelta(390)}
    last_tests: dict[Part, Values] = {
        drifted: {
            "as_found": points(drifted, gases[diagnosed], 2.14),
            "as_left": points(drifted, gases[diagnosed], 0.02),
            "remark": "Tested after the failed series check. The span was adjusted.",
        },
        failed: {
            "as_found": points(failed, gases[failing], 0.55),
            "remark": "Water in the head. A new one is ordered.",
        },
        Part(misled.code, "1", PRESSURE_TRANSMITTER): {"standard": CALIBRATOR},
    }

    with acting_as(tso := users["engineer@tso.example"].viewer()):
        batch = Batch(tso)
        add_standards(batch, today)
        for station, day in tested_on.items():
            parts = list(parts_of(station.code, station.lines.order_by("name").values_list("name", flat=True)))
            for part in parts + ([Part(station.code, "", CHROMATOGRAPH)] if station == sound else []):
                add_part(batch, part, gases[station], own_days.get(part, day), last_tests.get(part))
        batch.commit()
        commit(services.issue, InstrumentTest.objects.filter(instrument__serial=drifted.serial).latest("date"))
        commit(save_instrument, Instrument.objects.get(serial=CALIBRATOR), {"wrong_from": today - _SUSPECT_FROM})
        work = {"station": planned.station, "kind": INSTRUMENT_TEST, "serial": planned.serial}
        commit(save_plan, None, work | {"date": today + timedelta(15 - today.weekday())})
