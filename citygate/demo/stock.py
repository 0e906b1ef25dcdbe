"""Benches, spares at each step of their round trip, and a meter whose last curve opens a case."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Count, Max

from accounts.models import User
from citygate.demo.history import BENCH
from common.types import Values
from compliance import curves
from compliance.columns.stock import AT_BENCH, AWAITING_SHIPMENT, READY, SCRAPPED
from compliance.models import Control
from compliance.services.controls import save_control
from compliance.stock.needs import needs
from compliance.stock.services import save_bench, save_whereabouts
from core.scope import acting_as
from core.writing import Batch
from stations.models import Meter, Placement
from stations.services.meters import save_meter, save_placement

_OTHER_BENCH = "Demo High Pressure Rig"
_FIT = {"qmin": Decimal(50), "meter_diameter": 200, "pressure_class": "ANSI 150", "pulse_value": Decimal(1)}
# In percent of Qmax, with the error of a sound meter there and the bench's uncertainty.
_CURVE = ((5, -0.42, 0.3), (10, 0.12, 0.25), (25, 0.2, 0.2), (40, 0.11, 0.2), (70, 0.02, 0.2), (100, -0.08, 0.2))


def install(today: date, users: Mapping[str, User]) -> None:
    with acting_as(tso := users["engineer@tso.example"].viewer()):
        batch = Batch(tso)
        for part in (_benches, _round_trips, _next_controls):
            part(batch, today)
        _curves(batch)
        batch.commit()


def _benches(batch: Batch, today: date) -> None:
    renewed, until = date(today.year - 3, 1, 1), date(today.year + 1, 12, 31)
    for name, number, first, last in (
        (BENCH, "DEMO-001", None, renewed - timedelta(1)),
        (BENCH, "DEMO-001", renewed, until),
        (_OTHER_BENCH, "DEMO-002", date(today.year - 2, 4, 1), until),
    ):
        period = {"accredited_from": first, "accredited_until": last}
        save_bench(batch, None, {"bench": name, "accreditation": number} | period)


def _round_trips(batch: Batch, today: date) -> None:
    out = Placement.objects.filter(removed_on__isnull=False, station__closed_on=None).order_by("-removed_on", "pk")
    late, waiting = out.filter(meter__spare__in_doubt=True)[:2]
    away, scrapped = out.filter(meter__spare__in_doubt=False)[:2]

    removal = {"closing_index": Decimal(48_215_730), "closing_seal": "Z204817", "removal_reason": "fault"}
    save_placement(batch, late, removal)
    successor = Placement.objects.get(line=late.line_id, installed_on=late.removed_on)
    save_placement(batch, successor, {"opening_index": Decimal(112), "opening_seal": "Z731094"})

    def at_bench(bench: str, order: str, days: int) -> Values:
        return {"state": AT_BENCH, "bench": bench, "order_number": order, "expected_on": today + timedelta(days)}

    for placement, day, values in (
        (late, late.removed_on, {"state": AWAITING_SHIPMENT, "location": "At the station, crated"}),
        (late, today - timedelta(80), at_bench(BENCH, "PO-4471", -12)),
        (waiting, waiting.removed_on, {"state": AWAITING_SHIPMENT, "location": "Regional store, bay 2"}),
        (away, today - timedelta(20), at_bench(_OTHER_BENCH, "PO-4502", 35)),
        (scrapped, today - timedelta(45), {"state": SCRAPPED, "remark": "Its bearings are no longer made."}),
    ):
        save_whereabouts(batch, None, {"serial": placement.meter.serial, "from": day} | values)


def _next_controls(batch: Batch, today: date) -> None:
    """Give the first meter that is due a spare that fits, and leave the size of the last one unknown."""
    first, *_others, last = (Meter.objects.get(pk=row["meter_id"]) for row in needs(today))
    save_meter(batch, first, _FIT)
    save_meter(batch, last, {"size": ""})
    same = {name: getattr(first, name) for name in ("make", "model", "technology", "size")}
    spare = save_meter(batch, None, same | _FIT | {"serial": f"{first.serial[:2]}-S0101", "year_built": today.year - 1})
    stored = {"from": today - timedelta(60), "state": READY, "location": "Central store, shelf 4"}
    save_whereabouts(batch, None, stored | {"serial": spare.serial})


def _curves(batch: Batch) -> None:
    """Add test points to the revisions of one meter. The last one found it worn beyond its limits."""
    revisions = Control.objects.filter(kind="revision", date_precision="day")
    by_meter = revisions.values("meter").annotate(count=Count("pk"), last=Max("date"), signed=Max("issued"))
    meter = Meter.objects.get(pk=by_meter.filter(count__gt=1, signed=0).order_by("-last", "meter")[0]["meter"])
    qmax = curves.maximum_flow({"size": meter.size})
    assert qmax

    def curve(shift: float) -> str:
        # Friction slows a turbine most at a low flow.
        return "\n".join(
            f"{qmax * share / 100}; {error + shift * (1 + 4 / share):.2f}; {uncertainty}"
            for share, error, uncertainty in _CURVE
        )

    for age, control in enumerate(revisions.filter(meter=meter).order_by("-date")):
        found, left, pressure = (-0.45, 0.1, 8) if age else (-1.2, -0.03, 16)
        tested = {"as_found": curve(found), "as_left": curve(left), "test_pressure": Decimal(pressure)}
        save_control(batch, control, tested | {"accreditation": "DEMO-001"})
