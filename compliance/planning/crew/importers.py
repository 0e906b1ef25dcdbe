"""Loads technicians and absences from the crew table, through the same services as the forms. It removes nothing."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from common.faults import Fault, Refused
from common.messages import say
from compliance.planning.crew import services
from compliance.planning.models import Absence
from compliance.planning.solver.crew_table import ABSENCES, CREW, PERSON, read_crew
from core.exchange.importers import BatchImporter, Options
from core.writing import Batch
from formats.tables.book import headers_in
from formats.tables.reader import Row
from formats.tables.schema import Column, Table
from formats.tables.sources import InputFile
from stations.columns import STATIONS
from stations.services.lookups import picked

_HINT = re.compile(rb"perso|techni|afwezig|absen", re.IGNORECASE)
# A list of stations has names and coordinates too. So “name” is kept apart from the headers that can only be a person.
_SURELY_A_PERSON = PERSON.but(en="technician|engineer", nl="Persoon|technicus|technieker", fr="Personne|technicien")
_NAME = Column("name", PERSON.label, PERSON.kind, nl="naam|medewerker", fr="nom|collaborateur")
_SIGNS = [
    Table(
        table.name,
        table.label,
        (_SURELY_A_PERSON.but(required=False), _NAME, STATIONS["station"].but(required=False), *table.columns[1:]),
    )
    for table in (CREW, ABSENCES)
]


def _holds_crew(source: InputFile) -> bool:
    found = [names for _table, names in headers_in(source, [*_SIGNS, STATIONS], _HINT)]
    of_people = any("person" in names or ("name" in names and names & {"base", "absences"}) for names in found)
    return of_people and not any("station" in names for names in found)


@contextmanager
def _at(row: Row, batch: Batch, faults: list[Fault]) -> Iterator[None]:
    """Report a service's refusal and warnings at this row."""
    try:
        yield
    except Refused as refusal:
        faults += [Fault(fault.message, row.place(fault.place.column)) for fault in refusal.faults]
    faults += [Fault(message, row.place(), "warning") for message in batch.warnings]
    batch.warnings.clear()


def _stage_crew(batch: Batch, source: InputFile, options: Options) -> tuple[int, list[Fault]]:
    members, absences, faults = read_crew(source, options.decimal, options.max_rows)
    addresses = {member.person.casefold(): member.email for member in members}
    rows: dict[int, Row] = {}
    for member in members:
        with _at(member.row, batch, faults):
            user = services.user_named(batch, member.email or member.person)
            if (first := rows.setdefault(user.pk, member.row)) is not member.row:
                raise Refused.because(
                    say("Row {row} has this person too, with other details.", row=first.number), "person"
                )
            values = picked(member.row.values, "base", "latitude", "longitude", "regions") | {"person": user.email}
            services.save_technician(batch, services.known_technician(batch, user), values)
    refused = {fault.place.at("") for fault in faults if fault.level == "error"}
    known = set(Absence.objects.values_list("technician__user", "first", "last"))
    for person, days, row in (each for each in absences if each.row.place() not in refused):
        with _at(row, batch, faults):
            user = services.user_named(batch, addresses.get(person.casefold()) or person)
            if (user.pk, *days) not in known:
                known.add((user.pk, *days))
                services.save_absence(batch, None, {"person": user.email, "from": days.first, "until": days.last})
    return len({id(each.row) for each in members} | {id(each.row) for each in absences}), faults


CREW_IMPORTER = BatchImporter(type="crew", recognises=_holds_crew, stage=_stage_crew)
