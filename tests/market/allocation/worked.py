"""One GOS with two DSOs, and figures that can be worked out by hand.

Each hour NOORD has 100 kWh metered, 300 profiled and 50 of local production, and ZUID has 100 profiled. The infeed is
650 and 530 by turns, so the GRF is (650 + 50 - 100) / 400 = 1.5 and (530 + 50 - 100) / 400 = 1.2 by turns.
"""

import csv
import io
from datetime import date
from decimal import Decimal

from django.utils import timezone

from common.gas_time import GAS, days_between, last_of_month
from core.exchange import originals
from core.exchange.reports import faults_of
from core.scope import unscoped
from formats.mia.messages import Allocation, Feedback, Header, LineDay, Version, read_message, write_message
from formats.readings import PointName
from formats.tables.sources import InputFile
from market.allocation import services
from market.allocation.models import GosMonth
from market.masterdata.services import reference_data
from market.processes import Process
from stations.models import Gos
from tests import world
from tests.market.masterdata.messages import (
    GLN,
    ONE,
    REGISTER,
    SHARED,
    SOUTH,
    TWO,
    as_user,
    checked,
    keep,
    send,
    sent_to,
)
from tests.market.switching import participant, switch_on

MARCH, OCTOBER = date(2026, 3, 1), date(2026, 10, 1)
FACTORS = (Decimal("1.5"), Decimal("1.2"))
# By DSO: shipper, MIA 2.1's profile, MIG 6's segment, whether it is production, and kWh before the GRF.
SERIES = {
    "NOORD": [(ONE, "S30", "AMR", False, 100), (ONE, "S41", "EAV", False, 300), (ONE, "S30", "AMR", True, 50)],
    "ZUID": [(TWO, "S31", "EMV", False, 100)],
}
LINES = {
    station: PointName(
        checked(f"200000005500000{station}1"), checked(f"200000005500000{station}0"), f"7{station}", "1", SHARED
    )
    for station in (1, 3)
}


def set_up(edition):
    """A station of each DSO feeds the GOS. ZUID has a second GOS to itself."""
    stations = [
        f"{code},{dso},no,Shared,{SHARED},{LINES[code].station},7{code}" for code, dso in ((1, "NOORD"), (3, "ZUID"))
    ]
    meters = [f"{code},1,M-{code},2020-01-01,{name.ean}" for code, name in LINES.items()]
    world.load(
        {
            "parties": REGISTER["parties"],
            "stations": "\n".join(["station,dso,series,gos,gos_ean,ean,node", *stations, f"4,ZUID,no,South,{SOUTH},,"]),
            "meters": "\n".join(["station,line,serial,installed_on,line_ean", *meters, "4,1,M-4,2020-01-01,"]),
        }
    )
    switch_on(Process.ALLOCATION, edition=edition)
    for gln, name in ((ONE, "Shipper One"), (TWO, "Shipper Two")):
        participant("shipper", gln, name)
        keep(reference_data.save_validity, None, {"shipper": gln, "first_day": date(2026, 1, 1)})


def opened(month, edition):
    switch_on(Process.ALLOCATION, edition=edition)
    with as_user("TSO"):
        return services.open_months(month, Gos.objects.get(ean=SHARED))[0]


def fresh(month):
    return world.find(GosMonth, pk=month.pk)


def days(month):
    """Each gas day, with its hours as counted from the month's first."""
    start = 0
    for day in days_between(month, last_of_month(month)):
        yield day, range(start, start := start + GAS.length(day))


def load_infeed(month, status=3, first_station=400, without=(), by="TSO"):
    rows = [
        LineDay.measured(name, day, [Decimal(kwh[hour % 2]) / 10 for hour in hours], 10, status=status)
        for name, kwh in zip(LINES.values(), ((first_station, first_station), (250, 130)), strict=True)
        for day, hours in days(month)
        if (name.node, day) not in without
    ]
    data = write_message("INFEED-GCV", Header(timezone.now(), GLN["TSO"], GLN["NOORD"], GLN["NOORD"]), rows)
    assert send(InputFile("infeed.txt", data), by).status == "loaded"


def profiles(month):
    """The KCF is 1.25, but for S41's first hour, whose real value is below zero."""
    rows = [
        f"{day},{number},{slp},0.0001,{'-0.00002' if (slp, hour) == ('S41', 0) else '0.000125'}"
        for day, hours in days(month)
        for number, hour in enumerate(hours, 1)
        for slp in ("S31", "S32", "S41")
    ]
    return InputFile("profiles.csv", "\n".join(["gas_day,hour,slp,standard,real", *rows]).encode())


def energy(kwh, profile, hours, factors):
    return [kwh * (1 if profile == "S30" else factors[hour % 2]) for hour in hours]


def flat(subject, dso, records):
    header = Header(timezone.now(), GLN[dso], GLN["TSO"], GLN[dso])
    return InputFile(f"{subject}.txt", write_message(subject, header, records))


def allocation_records(dso, month, version, grf=0, gos=SHARED):
    return [
        Allocation(
            day,
            shipper,
            profile,
            "E12-E18" if is_production else "E12-E17",
            "E13" if profile == "S30" else "B18",
            [int(each * 100) for each in energy(kwh, profile, hours, FACTORS if grf else (1, 1))],
            gos,
            grf,
            Version(*version),
        )
        for day, hours in days(month)
        for shipper, profile, _segment, is_production, kwh in SERIES[dso]
    ]


def allocate(dso, month, version, grf=0):
    return send(flat("ALLOCATION", dso, allocation_records(dso, month, version, grf)), dso)


def feedback(dso, month, value, grf, icfdai=None):
    return send(flat("FEEDBACK", dso, [Feedback(month, SHARED, grf, icfdai, value)]), dso)


def table_lines(dso, month, version, factors=FACTORS):
    return [
        {"gos": SHARED, "version": version, "gas_day": str(day), "shipper": shipper, "segment": segment}
        | {"direction": "production" if is_production else "consumption"}
        | {f"hour_{number}": str(each) for number, each in enumerate(energy(kwh, profile, hours, factors), 1)}
        for day, hours in days(month)
        for shipper, profile, segment, is_production, kwh in SERIES[dso]
    ]


def as_table(lines):
    text = io.StringIO()
    writer = csv.DictWriter(text, dict.fromkeys(name for line in lines for name in line))
    writer.writeheader()
    writer.writerows(lines)
    return InputFile("table.csv", text.getvalue().encode())


def errors(file):
    return [fault.code for fault in faults_of(file.report) if fault.level == "error"]


def got(dso, type):
    """The lines of each message of that type in the DSO's outbox."""
    sources = [InputFile(each.name, originals.read(each.sha256)) for each in sent_to(dso) if each.type == type]
    if type in ("ICF-DAI", "DECISION", "FAULTS"):
        return [list(csv.DictReader(io.StringIO(each.data.decode("utf-8-sig")))) for each in sources]
    messages = list(map(read_message, sources))
    assert not any(each.faults for each in messages)
    return [each.records for each in messages]


def decide(month, decision, reason=""):
    with as_user("TSO"):
        return services.decide(month, decision, reason)


def respond(dso, month, answer):
    with as_user(dso):
        return services.respond(month, answer)


def refused(month, send_it):
    """The codes of a message that must change nothing."""
    with unscoped():
        before = fresh(month).version, list(month.seats.values()), month.allocations.count()
        file = send_it()
        assert (fresh(month).version, list(month.seats.values()), month.allocations.count()) == before
    assert file.status == "refused"
    return errors(file)
