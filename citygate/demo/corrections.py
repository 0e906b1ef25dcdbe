"""An approved correction of the worn meter, one of a pressure transmitter that waits for the DSO, and their prices."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from accounts.models import User
from citygate.demo import drift
from citygate.demo.metering import MEAN_GCV, usual_shares
from common.gas_time import GAS, month_of, months_between
from common.types import Values
from compliance.energy.calculation import calculate
from compliance.energy.models import Correction
from compliance.energy.services.answers import answer
from compliance.energy.services.drafts import save_correction
from compliance.energy.services.prices import save_price
from compliance.energy.suggestions import suggest
from compliance.models import Cause, InstrumentTest, SeriesCheck
from core.scope import acting_as
from core.writing import Batch, commit
from metering import review

# In EUR per MWh, from January on.
_PRICES = ("41.20", "39.85", "36.40", "33.15", "31.70", "30.95", "31.40", "32.60", "34.05", "35.90", "38.30", "40.45")


def install(today: date, users: Mapping[str, User]) -> None:
    tso = users["engineer@tso.example"]
    with acting_as(tso.viewer()):
        agreed, waiting = _of_the_meter(), _of_the_transmitter()
        batch = Batch(tso.viewer())
        for month in months_between(GAS.day_of(min(agreed.start, waiting.start)), month_of(today)):
            save_price(batch, None, {"month": month, "price": Decimal(_PRICES[month.month - 1])})
        batch.commit()
    for user, correction in ((tso, agreed), (users["engineer@polder.example"], agreed), (tso, waiting)):
        with acting_as(user.viewer()):
            commit(answer, correction, {"checksum": calculate(correction).checksum})
    review.catch_up()


def _of_the_meter() -> Correction:
    failed = SeriesCheck.objects.filter(verdict="fail").latest("pk")
    values = suggest(failed.station, drift.LINE, {"series_check": failed.pk}).values
    return _save(None, values | {"remark": "The meter’s main bearing was worn, so it counted too little."})


def _of_the_transmitter() -> Correction:
    """It goes back further than the hourly data, so the earlier months are typed."""
    check = Cause.objects.get(kind="instrument").series_check
    assert check
    assert check.line_b
    station = check.station
    test = InstrumentTest.objects.get(instrument__placements__line=check.line_b, issued__gt=0)
    values = suggest(station, check.line_b.name, {"instrument_test": test.pk}).values
    draft = _save(None, values | {"remark": "The pressure transmitter read too high, and more so as time went on."})
    yearly = station.volumes.latest("year").volume * MEAN_GCV / station.lines.count()
    typed = []
    for month in calculate(draft).months:
        if lacking := month["hours_without_data"]:
            middle = date.fromisoformat(f"{month['month']}-15")
            energy = float(month["measured_kwh"] or 0) + yearly * sum(usual_shares(middle)) * lacking / 24
            typed.append(f"{middle.year}; {middle.month}; {energy:.0f}")
    return _save(draft, {"typed_months": "\n".join(typed)})


def _save(correction: Correction | None, values: Values) -> Correction:
    saved: Correction = commit(save_correction, correction, values).row
    return saved
