from lxml import html

from core.ui.bars import Bar, stacked_bars


def test_a_long_name_gets_the_room_of_three_bars_and_its_bar_stays_as_wide_as_the_others():
    bars = [Bar(name, {"work": 1}, "/") for name in ("Achterstallig", "2027", "2028")]
    chart = html.fromstring(stacked_bars("Title", bars, {"work": "Work"}))
    # Five slots of 20%: the first name stands in the middle of three.
    assert chart.xpath("//text[not(@class='total')]/@x") == ["30.00%", "70.00%", "90.00%"]
    assert set(chart.xpath("//rect/@width")) == {"13.60%"}
