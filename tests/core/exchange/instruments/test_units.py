"""An instrument's figures have no unit in their names, so a header that states another must not pass unnoticed."""

import pytest

from tests import world
from tests.compliance.mappings.pages import LOAD, PREVIEW, Page
from tests.compliance.register.builders import error, load, tables, values
from tests.formats.tables.files import xlsx


def with_column(header):
    return tables(instruments=f"instrument,kind,{header}\nPT-1,PT,2\n")


@pytest.mark.parametrize(
    ("header", "name"),
    [
        *((each, "interval") for each in ("Interval (mnd)", "Périodicité (mois)", "interval (in months)")),
        *((f"Bereik tot ({unit})", "range_max") for unit in ("bar", "bar abs", "°C", "MJ/Nm³")),
        *((f"tolerance ({unit})", "tolerance") for unit in ("%", "K", "°C")),
    ],
)
def test_a_header_may_state_the_columns_own_unit(header, name):
    assert values(load(with_column(header)), "instruments", name) == [2]


@pytest.mark.parametrize(
    "header", ["Interval (jaar)", "interval (days)", "Bereik tot (mbar)", "range_max (barg)", "tolerance (mbar)"]
)
def test_a_header_with_another_unit_is_refused(header):
    assert "This column is read in" in error(with_column(header))


def test_pasted_points_may_be_in_bar_but_not_in_millibar():
    def pasted(unit):
        tests = f'instrument,date,as_found\nPT-1,2026-03-02,"reference ({unit}); reading ({unit})\n10; 10.01"\n'
        return tables(instruments="instrument,kind\nPT-1,PT\n", instrument_tests=tests)

    assert values(load(pasted("bar")), "instrument_tests", "as_found") == ["10; 10.01"]
    assert "not in “mbar”" in error(pasted("mbar"))


@pytest.mark.parametrize("header", ["Interval (jaar)", "Interval jaren"])
def test_an_interval_in_years_is_not_proposed_as_one_in_months(fleet, header):
    sheet = [["Nr OS", "Lijn", "Type", "Serienr", header], ["101", "1", "Druktransmitter", "PT-1", 2]]
    Page.of_upload(world.portal("TSO"), xlsx({"Toestellen": sheet}), "own.xlsx").press(PREVIEW).press(LOAD)
    assert [each["interval"] for each in world.rows(world.api("TSO"), "instruments")] == [None]
