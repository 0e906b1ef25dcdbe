from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.faults import Refused
from common.gas_time import FILE_TIME, GAS, days_between, last_of_month
from formats.mia import messages as m
from formats.mia.messages.records import FEEDBACKS, STATES, SYNTHETIC_PROFILES
from formats.mia.subjects import FROM_DSO, FROM_TSO
from formats.readings import PointName
from tests.formats.mia.examples import DSO, GOS, OTHER_GOS, POINT, SHIPPER, TSO, message_in
from tests.formats.mia.test_examples import FIRST_RECORDS

NOW = datetime(2026, 11, 2, 9, 15, tzinfo=FILE_TIME)
HEADER = m.Header(NOW, DSO, TSO, DSO)
COMBINATIONS = [("S30", "E12-E17", "E13"), ("S30", "E12-E18", "E13"), ("S31", "E12-E17", "B17")]
COMBINATIONS += [("S41", "E12-E17", "B18"), ("S88", "E12-E17", None), ("S98", "E12-E18", None)]


def record_of(subject, day, random):
    def hours(digits, signed=False):
        size = 10 ** random.randint(1, digits)
        return tuple(random.randrange(1 - size if signed else 0, size) for _ in range(GAS.length(day)))

    def amount(digits, places):
        return Decimal(hours(digits)[0]).scaleb(-places)

    def text():
        return "".join(random.choices("aZ9 ;\"é[]=',", k=random.randint(1, 12)))

    pick, month, version = random.choice, day.replace(day=1), m.Version(3, 10)
    profile, gos, count = pick(SYNTHETIC_PROFILES), pick([GOS, OTHER_GOS]), random.randrange(100)
    match subject:
        case "PORTFOLIO":
            return m.Portfolio(day, day, SHIPPER, profile, amount(17, 2), gos)
        case "CLIENTSWITCH" | "PRODUCTIONSWITCH":
            return m.Switch(day, day, POINT, text(), "H", gos, SHIPPER, DSO)
        case "HMETERING":
            hour = pick([1, 21, 22, GAS.length(day)])
            return m.HourlyMetering(day, hour, POINT, pick(["A+", "A-"]), hours(11)[0], "H", text(), None, text())
        case "DMETERING":
            return m.DailyMetering(day, POINT, "A+", hours(11), tuple(pick("HVM") for _ in hours(1)), None, text())
        case "ALLOCATION":
            return m.Allocation(day, SHIPPER, *pick(COMBINATIONS), hours(11, pick([True, False])), gos, 0, version)
        case "FEEDBACK":
            return m.Feedback(month, gos, count, pick([None, count]), pick(FEEDBACKS))
        case "BROADCAST":
            return m.Broadcast(month, gos, count, NOW + timedelta(minutes=count), "FLXALL", pick(STATES))
        case "GRF":
            return m.Grf(day, gos, 1, version, hours(17, pick([True, False])))
        case "KCF" | "KCFD":
            return m.Kcf(day, profile, hours(17), pick(["UDF", "ARD"]))
        case "ICFDAI":
            figures = amount(9, 8), amount(15, 0), version, "S30", "E12-E18", SHIPPER, -amount(17, 2), amount(17, 2)
            return m.IcfDai(date(1990 + day.day, month.month, 1), gos, count, 1, *figures)
        case "INFEED-GCV":
            series = [tuple(Decimal(each).scaleb(-places) for each in hours(11)) for places in (2, 4, 2)]
            series.append(tuple(pick([1, Decimal("0.5"), 0, -1]) for _ in hours(1)))
            return m.LineDay(PointName(POINT, POINT, "01", "2", gos), day, *pick([[*series, 3], []]))
    return m.FaultLine("Warning", "2.2.3", text(), "Nothing", pick([None, text()]), pick([None, text()]))


@pytest.mark.parametrize("subject", [*FROM_DSO, *FROM_TSO])
@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    st.sampled_from([date(2026, 3, 28), date(2026, 10, 24)]) | st.dates(date(1990, 1, 1), date(2090, 1, 1)),
    st.randoms(use_true_random=True),
)
def test_what_is_written_is_read_back(subject, first, random):
    days = days_between(first, last_of_month(first))[: 1 if subject in ("FEEDBACK", "BROADCAST") else 4]
    records = [record_of(subject, day, random) for day in days]
    header = replace(HEADER, original=m.Original("GRF", "a;b.txt", NOW) if subject == "FAULTMESSAGE" else None)
    message = message_in(m.write_message(subject, header, records))
    faults = [fault for fault in message.faults if (subject, fault.code) != ("ALLOCATION", m.Code.NEGATIVE)]
    assert (message.subject, message.header, faults, message.records) == (subject, header, [], records)


@pytest.mark.parametrize(
    ("subject", "changes", "code"),
    [
        ("PORTFOLIO", {}, "1.6.1.3"),
        ("PORTFOLIO", {"yearly_volume": Decimal("0.001")}, "1.1.5.1"),
        ("PORTFOLIO", {"last_day": date(2004, 11, 1)}, "1.6.4"),
        ("PORTFOLIO", {"last_day": date(2004, 10, 1)}, "1.6.3"),
        ("CLIENTSWITCH", {"name": "Müller\r\n[BODY END]"}, "1.1.4"),
        ("CLIENTSWITCH", {"name": "Ørsted"}, "1.1.4"),
        ("CLIENTSWITCH", {"name": ""}, "1.1.1"),
        ("HMETERING", {"hour": 25}, "1.6"),
        ("HMETERING", {"hour": 1, "quality": "V"}, "1.1.4.1"),
        ("HMETERING", {"hour": 1, "energy": None}, "1.1.1"),
        ("DMETERING", {}, "1.6.1.1"),
        ("DMETERING", {"energy": [-1] * 24}, "1.1.5.4"),
        ("DMETERING", {"energy": []}, "1.1.1"),
        ("ALLOCATION", {"day": date(2004, 3, 27)}, "1.4"),
        ("ALLOCATION", {"values": [None] * 24}, "1.1.1"),
        ("ALLOCATION", {"values": [10**11] * 24}, "2.4.1"),
        ("ALLOCATION", {"category": None}, "1.1.4.3.2"),
        ("ALLOCATION", {"version": m.Version(100, 0)}, "1.1.5.2"),
        ("ICFDAI", {"dai": Decimal("0.5")}, "1.1.5.1"),
        ("ICFDAI", {"month": date(2007, 9, 2)}, "1.6.4"),
        ("FEEDBACK", {"gos": OTHER_GOS}, "1.5"),
    ],
)
def test_the_writer_refuses_what_the_contract_does_not_allow(subject, changes, code):
    with pytest.raises(Refused) as refusal:
        m.write_message(subject, HEADER, [FIRST_RECORDS[subject], replace(FIRST_RECORDS[subject], **changes)])
    assert [(fault.place.row, fault.code) for fault in refusal.value.faults] == [(2, code)]
