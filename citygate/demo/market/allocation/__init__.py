"""Allocations for the shared GOS: a March under MIA 2.1, an October under MIG 6, and a month awaiting a decision."""

from datetime import date, timedelta

from accounts.models import User
from citygate.demo.market.allocation import mia21, mig6
from citygate.demo.market.allocation.participants import SHIPPERS, Participants
from common.dates import add_months
from common.gas_time import days_between, month_of
from core.scope import acting_as
from core.writing import commit
from market.allocation.services import last_ended_month
from market.masterdata.services.reference_data import save_validity
from market.processes import Edition
from market.services import save_participant, save_switches
from metering import review


def install(today: date, users: dict[str, User]) -> None:
    participants, ended = Participants(users), min(last_ended_month(), add_months(month_of(today), -1))
    march, october = (date(ended.year - (ended.month <= number), number, 1) for number in (3, 10))
    with acting_as(participants.tso):
        for gln, name in SHIPPERS.items():
            commit(save_participant, None, {"role": "shipper", "gln": gln, "name": name})
            commit(save_validity, None, {"shipper": gln, "first_day": min(march, october)})
    for month, edition, run in sorted([(march, Edition.MIA21, mia21.close), (october, Edition.MIG6, mig6.publish)]):
        _choose(edition, users)
        run(participants, month)
    _choose(Edition.MIG6, users)
    mig6.await_decision(participants, ended)

    # The running month feeds the hourly balance. The second DSO is a day behind, so it gets replacement values.
    running = add_months(ended, 1)
    mig6.declare(participants, running)
    for behind, dso in enumerate(participants.dsos):
        if days := days_between(running, today - timedelta(2 + behind)):
            dso.load(dso.metering(days))
    review.catch_up()


def _choose(edition: Edition, users: dict[str, User]) -> None:
    with acting_as(users["admin@tso.example"].viewer()):
        commit(save_switches, {"edition": edition.value})
