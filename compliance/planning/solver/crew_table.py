"""The table of technicians, and that of their absences, for `citygate plan` and the portal alike."""

import re
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from common.faults import BadValue, Fault, Place, Refused, has_errors
from common.messages import say
from common.text import fold
from compliance.planning.solver import problem
from compliance.planning.solver.periods import ComingDate, Period, Periods, period
from formats.tables import limits
from formats.tables.book import read_tables
from formats.tables.kinds import Text
from formats.tables.reader import Row
from formats.tables.schema import Column, Table
from formats.tables.sources import InputFile
from stations.columns import STATIONS

PERSON = Column(
    "person",
    say("Person"),
    Text(254),
    required=True,
    en="technician|name|engineer",
    nl="Persoon|technicus|technieker|naam|medewerker",
    fr="Personne|technicien|nom|collaborateur",
)
EMAIL = Column("email", say("E-mail address"), Text(254), en="e-mail address", nl="E-mailadres", fr="Courriel")
BASE = Column("base", say("Base"), Text(), en="depot", nl="Standplaats|basis|vertrekplaats", fr="Base|point de départ")
LATITUDE = STATIONS["latitude"].but(required=True)
LONGITUDE = STATIONS["longitude"].but(required=True, en="lon|lng|long")
REGIONS = Column(
    "regions",
    say("Regions"),
    Text(2_000, multiline=True),
    help=say("With commas between them. Without regions, a technician goes anywhere."),
    en="region",
    nl="Regio’s|regio",
    fr="Régions",
)
AWAY = Column(
    "absences",
    say("Absences"),
    Periods(),
    en="absence|absent|away|leave|holidays",
    nl="Afwezigheden|afwezigheid|afwezig|verlof|vakantie",
    fr="Absences|congés|congé|vacances",
)
FROM = Column("from", say("From"), ComingDate(), required=True, en="first|start", nl="Van|vanaf", fr="Du|début")
UNTIL = Column(
    "until", say("Until"), ComingDate(), en="last|to|end", nl="Tot en met|tot|t/m|einde", fr="Au|jusqu’au|fin"
)
CREW = Table(
    "crew",
    say("Technicians"),
    (PERSON, EMAIL, BASE, LATITUDE, LONGITUDE, REGIONS, AWAY),
    en="technicians",
    nl="Technici|techniekers|ploeg",
    fr="Techniciens|équipe",
)
ABSENCES = Table(
    "absences", say("Absences"), (PERSON, FROM, UNTIL), en="leave", nl="Afwezigheden|verlof", fr="Absences|congés"
)


@dataclass(frozen=True, slots=True)
class Member:
    """A row of the crew table. `row.values` tells which columns the file has, and `row.place` where a cell is."""

    person: str
    email: str
    base: str
    latitude: Decimal
    longitude: Decimal
    regions: tuple[str, ...]
    row: Row


class Away(NamedTuple):
    person: str
    period: Period
    row: Row


class CrewFile(NamedTuple):
    """`absences` are those of the crew's own column and of the table `absences`, which may name anybody."""

    members: list[Member]
    absences: list[Away]
    faults: list[Fault]


def regions_in(text: str) -> tuple[str, ...]:
    """Return the regions that the text lists, each once."""
    return tuple({fold(name): name.strip() for name in re.split(r"[,;|\n]", text) if fold(name)}.values())


def read_crew(source: InputFile, decimal: str | None = None, max_rows: int = limits.ROWS) -> CrewFile:
    """Read either table, or both. Rows that are at fault are left out."""
    tables, faults = read_tables(source, [CREW, ABSENCES], decimal, max_rows)
    members: dict[str, Member] = {}
    absences = []
    for row in (row for row in tables.get(CREW, ()) if not row.broken):
        values: dict[str, Any] = {"email": "", "base": "", "regions": "", "absences": ()} | row.values
        person, place = values["person"], (values["latitude"], values["longitude"])
        member = Member(person, values["email"], values["base"], *place, regions_in(values["regions"]), row)
        first = members.setdefault(person.casefold(), member)
        if replace(member, person=first.person, row=first.row) != first:
            message = say("Row {row} has this person too, with other details.", row=first.row.number)
            faults.append(Fault(message, row.place("person")))
        absences += [Away(first.person, each, row) for each in values["absences"]]
    for row in (row for row in tables.get(ABSENCES, ()) if not row.broken):
        try:
            absences.append(Away(row.values["person"], period(row.values["from"], row.values.get("until")), row))
        except BadValue as error:
            faults.append(Fault(error.message, row.place("until")))
    return CrewFile(list(members.values()), absences, faults)


def read_people(
    source: InputFile, first: date, last: date, decimal: str | None = None
) -> tuple[dict[str, problem.Person], list[Fault]]:
    """Return the people by name, with their days away in this period, and the warnings. Raises `Refused`."""
    members, absences, faults = read_crew(source, decimal)
    away: dict[str, set[date]] = {member.person.casefold(): set() for member in members}
    if not members and not any(fault.level == "error" and fault.place.row for fault in faults):
        message = say("The crew needs a row for each technician, with the columns person, latitude and longitude.")
        faults.append(Fault(message, Place(source.name)))
    for person, absence, row in () if has_errors(faults) else absences:
        if (days := away.get(person.casefold())) is None:
            faults.append(Fault(say("“{value}” is not in the crew.", value=person), row.place("person")))
        else:
            days.update(absence.days_within(first, last))
    if has_errors(faults):
        raise Refused(faults)
    people = {
        each.person: problem.Person(
            problem.Place(float(each.latitude), float(each.longitude)),
            frozenset(each.regions),
            frozenset(away[each.person.casefold()]),
        )
        for each in members
    }
    return people, faults
