"""A DSO's messages as the contract lays them out, and a small market to send them to."""

import csv
import io
from datetime import date, timedelta

from stdnum.ean import calc_check_digit

from common.gas_time import FILE_TIME, GAS, HOUR, last_of_month
from core.exchange import originals
from core.exchange import services as exchange
from core.exchange.reports import faults_of
from core.scope import acting_as, unscoped
from core.writing import commit
from formats.tables.sources import InputFile
from market.masterdata.services import reference_data
from market.models import MarketMessage
from market.processes import Edition, Process
from tests import world
from tests.market.switching import participant, switch_on


def checked(digits):
    return digits + calc_check_digit(digits)


def point(number):
    return checked(f"2000000077{number:06}1")


GLN = {"TSO": checked("200000000010"), "NOORD": checked("200000000020"), "ZUID": checked("200000000030")}
ONE, TWO, NOBODY = (checked(f"20000000010{number}") for number in (1, 2, 3))
# NOORD has a station in the first two, and ZUID in the first and the third.
SHARED, NORTH, SOUTH, NOWHERE = (checked(f"2000000088{number:06}1") for number in range(4))
OCTOBER, NOVEMBER, DECEMBER = (date(2026, month, 1) for month in (10, 11, 12))

REGISTER = {
    "parties": "code,name,role,gln\n"
    f"TSO,Transgas,tso,{GLN['TSO']}\nNOORD,Net Noord,dso,{GLN['NOORD']}\nZUID,Net Zuid,dso,{GLN['ZUID']}",
    "stations": f"""station,dso,series,gos,gos_ean
        1,NOORD,no,Shared,{SHARED}
        2,NOORD,no,North,{NORTH}
        3,ZUID,no,Shared,{SHARED}
        4,ZUID,no,South,{SOUTH}""",
    "meters": "station,line,serial,installed_on\n1,1,N-1,2020-01-01",
}


def as_user(party, role="engineer"):
    return acting_as(world.user(party, role).viewer())


def keep(service, *arguments):
    with as_user("TSO"):
        return commit(service, *arguments).row


def open_market(edition=Edition.MIA21):
    """Once `REGISTER` is loaded. Shipper ONE is valid everywhere; TWO is on record, and valid nowhere."""
    switch_on(Process.ALLOCATION, edition=edition)
    participant("shipper", ONE, "Shipper One")
    participant("shipper", TWO, "Shipper Two")
    keep(reference_data.save_validity, None, {"shipper": ONE, "first_day": date(2026, 1, 1)})


def _moment(moment):
    return f"{moment.astimezone(FILE_TIME):%d%m%Y %H:%M}"


def _period(first, last):
    return f"{_moment(GAS.start(first))};{_moment(GAS.end(last or last_of_month(first)) - HOUR)}"


def flat(subject, lines, dso="NOORD", created="01122026;10:00"):
    """A line's `{dso}` becomes the GLN of the message's DSO."""
    gln = GLN.get(dso, dso)
    head = [f"[SUBJECT];{subject};2.0.0;", "[TIME ZONE];+0100;", f"[CREATED ON];{created};", "[MARKET];27;"]
    head += [f"[TO];{GLN['TSO']};", f"[FROM];{gln};", f"[MS];{gln};", "[BODY START]"]
    body = [line.replace("{dso}", gln) for line in lines]
    text = "\r\n".join([*head, *body, "[BODY END]", f"[NUMBER OF LINES IN BODY];{len(body)};", ""])
    return InputFile(f"{subject.lower()}.txt", text.encode())


def portfolio(first=DECEMBER, last=None, shipper=ONE, gos=SHARED, profile="S41", volume="1000,00"):
    """Without `last`, to the end of the month."""
    return f"{_period(first, last)};SUM({shipper},{profile});E12-E17;KWH;{volume};H;{gos};100;"


def switch(ean, first=DECEMBER, last=None, shipper=ONE, gos=SHARED, name="Brickworks"):
    return f"{_period(first, last)};{ean};{name};H;{gos};{shipper};{{dso}};"


def daily(ean, day, value="10,00", direction="A+", quality="H"):
    """The same value in each hour."""
    hours = GAS.length(day)
    values, qualities = (
        "".join(f";;;{cell};" for cell in [each] * hours + [""] * (25 - hours)) for each in (value, quality)
    )
    return f"{_period(day, day)};{ean};{direction};KWH;{values}{qualities}1;;;;"


def hourly(ean, day, hour, value="10,00", direction="A+"):
    return f"{_moment(GAS.start(day) + timedelta(hours=hour - 1))};{ean};{direction};KWH;;;;{value};;;;H;1;;;;"


def table(text, name="table.csv"):
    return InputFile(name, "".join(f"{line.strip()}\n" for line in text.splitlines()).encode())


def send(source, by="NOORD", load=True):
    with as_user(by):
        return exchange.receive(source, load=load)


def codes(file, level=None):
    """The report's faults as (code, line of the body), for a flat file."""
    found = [fault for fault in faults_of(file.report) if level in (None, fault.level)]
    return [(fault.code, fault.place.row and fault.place.row - 8) for fault in found]


def sent_to(party):
    with unscoped():
        return list(MarketMessage.objects.filter(is_outgoing=True, party__code=party).order_by("pk"))


def text_of(message):
    return originals.read(message.sha256).decode("utf-8-sig")


def answers(party):
    """For each FAULTMESSAGE in the party's outbox, its lines as (level, code, refused part, location)."""
    bodies = (text_of(each).split("[BODY START]\r\n")[1].split("[BODY END]")[0] for each in sent_to(party))
    cells = ([line.split(";") for line in body.splitlines()] for body in bodies)
    return [[(line[0], line[1], line[3], line[4]) for line in body] for body in cells]


def fault_tables(party):
    return [list(csv.DictReader(io.StringIO(text_of(each)))) for each in sent_to(party)]
