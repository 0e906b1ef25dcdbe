"""INFEED-GCV from files that give no calorific value."""

from decimal import Decimal

import pytest

from common.faults import Refused
from market.allocation import services
from market.processes import Edition
from tests.market.allocation import worked
from tests.market.allocation.worked import MARCH
from tests.market.masterdata.messages import as_user
from tests.metering.storing import point, store


def test_the_calorific_value_is_energy_over_volume_unless_it_is_given(empty):
    worked.set_up(Edition.MIG6)
    month = worked.opened(MARCH, Edition.MIG6)
    days = "2026-03-01", "2026-03-31"
    volume, energy = [0, 3, 0, -10, 10] + [100] * 738, [0, 35, 0, -112, 110] + [1150] * 738
    store(point("1", "1"), *days, D90=volume, KWH=energy, GCV=[None] * 4 + ["11.0001"])
    store(point("3", "1"), *days, D90=0, KWH=0)
    with as_user("TSO"):
        services.send_infeed(month)
    (lines,) = worked.got("NOORD", "INFEED-GCV")
    flowing, idle = (each for each in lines if each.day == MARCH)
    assert flowing.gcv[:6] == tuple(map(Decimal, ["11.6667", "11.6667", "11.6667", "11.2", "11.0001", "11.5"]))
    assert (list(flowing.energy), set(idle.gcv), {each.status for each in lines}) == (energy[:24], {0}, {3})

    store(point("3", "1"), "2026-03-05", D90=-1, KWH=11)
    with as_user("TSO"), pytest.raises(Refused, match="calorific value"):
        services.send_infeed(month)
