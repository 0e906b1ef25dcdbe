import copy
from datetime import date, timedelta

import pytest

from common.faults import BadValue
from common.messages import Message, Translator, say
from common.rough_dates import RoughDate, latest
from compliance.columns import kind_in_remark
from formats.tables.kinds import Date
from formats.tables.ods_styles import date_as_shown
from formats.tables.rough_dates import split_remark
from formats.tables.style import Style


def read(cell):
    return Date(rough=True, past=True, any_time=True).read(cell, Style(date(2026, 10, 5)))


SPELLINGS = {
    "2015": ["2015", 2015, 2015.0, "2015.0", "eind 2015", "été 2015", "mid-2015", "??/??/2015"],
    "ca. 1999": [
        "ca. 1999",
        "ca 1999",
        "c.1999",
        "circa 1999",
        "±1999",
        "+/- 1999",
        "omstreeks 1999",
        "vers 1999",
        "1999?",
    ],
    "2026-10": [
        "okt 2026",
        "Oct. 2026",
        "10/2026",
        "2026-10",
        "octobre 2026",
        "okt-26",
        "début octobre 2026",
        "2026 okt",
    ],
    "2026-Q3": ["Q3 2026", "2026-Q3", "T3 2026", "3e kwartaal 2026"],
    "2026": ["2026"],
    "2016-04-05": ["05/04/2016", "5 april 2016", 42465, date(2016, 4, 5)],
}


@pytest.mark.parametrize(("written", "cells"), SPELLINGS.items())
def test_a_date_keeps_the_precision_with_which_it_was_written(written, cells):
    assert [str(read(cell)) for cell in cells] == [written] * len(cells)
    assert read(written) == read(cells[0])


@pytest.mark.parametrize(
    "cell", ["voor 2015", "2015-2016", "2015/16", "13/2015", "2026.1", "1850", "nov 2026", "2027", 2015.5]
)
def test_a_limit_a_span_or_a_future_period_is_no_rough_date(cell):
    with pytest.raises(BadValue):
        read(cell)


def test_a_rough_date_counts_from_its_earliest_day_without_being_that_day():
    february = read("feb 2024")
    assert (february + timedelta(1), latest(february)) == (date(2024, 2, 2), date(2024, 2, 29))
    assert date(2015, 1, 1) != RoughDate.whole_year(2015) != read("ca. 2015")
    assert copy.deepcopy(february) == february


@pytest.mark.parametrize(
    ("shown", "rough"),
    [("Oct-15", "2015-10"), ("10/2015", "2015-10"), ("2015", "2015"), ("14 Oct", ""), ("14/10/15", "")],
)
def test_an_opendocument_date_is_rough_if_it_shows_its_year_but_not_its_day(shown, rough):
    assert str(getattr(date_as_shown(date(2015, 10, 14), shown), "shown", "")) == rough


def test_a_stored_message_shows_a_rough_date_as_rough():
    stored = Message.from_json(say("{date}", date=read("10/2026")).to_json())
    assert (str(stored), Translator("en", local=True)(stored)) == ("2026-10", "Oct\xa02026")


def test_a_sentence_says_in_a_year_where_it_says_on_a_day():
    placed = say("placed new on {date}", date=read("2015"))
    assert [Translator(language)(placed)[-7:] for language in ("en", "nl", "fr")] == ["in 2015", "in 2015", "en 2015"]
    assert "depuis 2015" in Translator("fr")(say("In doubt since {date}.", date=read("2015")))


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("2016 (rev.)", ("2016", "rev.")),
        ("2016 rev.", ("2016", "rev.")),
        ("05/04/2016 - herijking", ("05/04/2016", "herijking")),
        ("ca. 1999, na brand (lijn 2)", ("ca. 1999", "na brand (lijn 2)")),
        ("5 avril 2016 révision", ("5 avril 2016", "révision")),
        ("2016 okt", ("2016 okt", "")),
        ("2015 of 2016", ("2015 of 2016", "")),
        ("2015 - 2016", ("2015 - 2016", "")),
        ("zie map", ("zie map", "")),
    ],
)
def test_a_remark_is_split_from_the_date_before_it(text, parts):
    assert split_remark(text) == parts


@pytest.mark.parametrize(
    ("kind", "remarks"),
    [
        ("revision", ["rev.", "Revisie", "rév.", "revisie + herijking"]),
        ("recalibration", ["herijk.", "réétal.", "ré-étalonnage", "recal."]),
        ("initial_verification", ["eerste ijk", "vérification primitive"]),
        (
            None,
            [
                "geen revisie",
                "rev.?",
                "revisie gepland",
                "herijking afgekeurd",
                "rev. of herijk.",
                "rev. 2009",
                "Revex",
                "",
            ],
        ),
    ],
)
def test_a_remark_gives_a_kind_only_where_that_is_sure(kind, remarks):
    assert [kind_in_remark(each) for each in remarks] == [kind] * len(remarks)
