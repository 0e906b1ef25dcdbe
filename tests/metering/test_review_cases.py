"""Real files, through the inbox."""

from decimal import Decimal

import pytest

from core.scope import unscoped
from tests import world
from tests.metering.reviewing import flags, hour, runs
from tests.paths import CASES

REGISTER = {
    "parties": world.FLEET["parties"],
    "stations": """station,dso,series,ean,node
        1,NOORD,yes,200000000100000003,30000
        2,NOORD,yes,200000000100000010,30001""",
    "meters": """station,line,serial,line_ean,installed_on
        1,1,A,200000000200000019,2020-01-01
        1,2,B,200000000200000026,2020-01-01
        2,1,C,200000000200000118,2020-01-01
        2,2,D,200000000200000125,2020-01-01""",
}


@pytest.fixture(autouse=True)
def register(empty):
    world.load(REGISTER)
    with unscoped():
        yield


def test_each_infeed_case_has_one_run_and_the_only_flags_are_for_the_months_between_them():
    world.load(CASES / "market/infeed-gcv-october.txt")
    assert flags() == []
    world.load(CASES / "market/infeed-gcv-march.txt")
    # Twice the sum of hours 4 to 9. March: 3643.72 + 3947.49 + 3714.49 + 3660.01 + 4415.29 + 4228.61 = 23609.61 against
    # 3694.73 + 4002.75 + 3766.49 + 3711.25 + 4477.10 + 4287.81 = 23940.13. October: 14971.24 against 15180.82.
    assert runs() == [
        ("1", "2", hour("2026-03-28", 4), hour("2026-03-28", 10), Decimal("47219.22"), Decimal("47880.26")),
        ("1", "2", hour("2026-10-24", 4), hour("2026-10-24", 10), Decimal("29942.48"), Decimal("30361.64")),
    ]
    assert flags() == flags("missing")
    assert [flag[1:3] for flag in flags()] == [(hour("2026-03-30", 1), hour("2026-10-23", 1))] * 4


def test_a_table_in_whole_numbers_is_allowed_its_own_rounding(tmp_path):
    # 1001 × 11.4321 = 11443.5321, which may be off by 11.4321 × 0.5 + 1001 × 0.00005 + 0.5, or 6.27.
    rows = [
        f"2026-01-05 {time},200000000200000019,{value},{unit},11.4321"
        for time, energy in (("06:00", 11_449), ("07:00", 11_450))
        for value, unit in ((1_001, "m³(n)"), (energy, "kWh"))
    ]
    (path := tmp_path / "hours.csv").write_text("\n".join(["time,ean,value,unit,gcv", *rows, ""]), "utf-8")
    world.load(path)
    assert [flag[1:4] for flag in flags("energy")] == [(hour("2026-01-05", 2), hour("2026-01-05", 3), 1)]
