"""A station's gas quality, and a failed check whose diagnosis led to a converter."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from accounts.models import User
from compliance import gas, services
from compliance.models import SeriesCheck
from compliance.services.causes import accept_cause, save_cause
from compliance.services.gas import save_gas_quality
from core.scope import acting_as
from core.writing import commit

_GAS = gas.Gas("aga8", "methane 90.6\nnitrogen 2.4\ncarbon_dioxide 1.2\nethane 4.7\npropane 0.8\nn_butane 0.3")
# For each line: its pressure and temperature, and its converter's error.
_LINES = {"a": ("15", "8", "0.0004"), "b": ("14.9", "7.8", "0.022")}


def install(today: date, users: Mapping[str, User]) -> None:
    passed = SeriesCheck.objects.filter(verdict="pass", declared=False, issued=0, volume_a__isnull=False)
    quiet = passed.exclude(station__placements__installed_on__gte=today - timedelta(days=800))
    repeat = quiet.filter(station__standing__status="ok").order_by("-date", "pk")[0]
    station, day = repeat.station, repeat.date - timedelta(days=2)
    values: dict[str, object] = {"station": station.code, "date": day, "reference": "First run"}
    for side, figures in _LINES.items():
        pressure, celsius, error = map(Decimal, figures)
        factor = gas.conversion(_GAS, pressure, celsius).factor
        actual = round(getattr(repeat, f"volume_{side}") / factor, 1)
        values |= {
            f"line_{side}": getattr(repeat, f"line_{side}").name,
            f"serial_{side}": getattr(repeat, f"meter_{side}").serial,
            f"volume_{side}": round(actual * factor * (1 + error), 1),
            f"unconverted_start_{side}": Decimal(2_400_000),
            f"unconverted_end_{side}": 2_400_000 + actual,
            f"pressure_{side}": pressure,
            f"temperature_{side}": celsius,
        }
    with acting_as(users["engineer@tso.example"].viewer()):
        quality = {"from": date(day.year, 1, 1), "method": _GAS.method, "gas": _GAS.composition}
        commit(save_gas_quality, None, quality | {"station": station.code})
        failed = commit(services.record_series_check, None, values).row
        found = "The pressure transmitter of the second line had drifted. It was adjusted before the second run."
        cause = commit(save_cause, None, {"series_check": failed.pk, "kind": "instrument", "description": found}).row
    with acting_as(users[f"engineer@{station.current_dso.code.lower()}.example"].viewer()):
        commit(accept_cause, cause, {})
