"""A department's own workbook that waits for its mapping, and the saved mapping of another list."""

import io
from collections.abc import Sequence
from datetime import date
from random import Random

from accounts.models import User
from compliance.mappings.services import save_mapping
from core.exchange.instructions import Ask, Instructions
from core.exchange.services import receive
from core.scope import acting_as
from core.writing import commit
from formats.tables.sources import InputFile

_STATION = ("Nr OS", "Benaming", "Adres", "Regio", "DNB", "Serie mogelijk?", "Eig. telling")
_METER = ("Serienr", "Merk", "Geplaatst", "Laatste ijking", "EVHI nr")
_MONTHS = ("jan", "apr", "jun", "okt")
_YEARS = 10
_FAULTY_EVERY = 20
_COLUMNS = [{"header": "Post", "means": "station"}, {"header": "Doorzet", "means": "annual_volume"}]
_VOLUMES = {"citygate_mapping": 1, "sheets": [{"sheet": "Doorzet", "table": "list", "columns": _COLUMNS}]}


def install(today: date, users: dict[str, User]) -> None:
    with acting_as(users["engineer@tso.example"].viewer()):
        source = InputFile("telleroverzicht.xlsx", department_workbook(today, 12, ("POLDER", "HEIDE")))
        receive(source, load=False, instructions=Instructions(ask=Ask.IF_NEEDED))
        commit(save_mapping, None, {"name": "doorzet.xlsx", "mapping": _VOLUMES})


def department_workbook(today: date, stations: int, dsos: Sequence[str]) -> bytes:
    """Return a list with two meters side by side, and a sheet of deviations. A few rows have an impossible date."""
    import xlsxwriter

    random, years = Random(stations), range(today.year - _YEARS, today.year)
    with xlsxwriter.Workbook(data := io.BytesIO(), {"in_memory": True}) as book:
        listing, deviations = book.add_worksheet("Overzicht OS"), book.add_worksheet("Serietesten")
        listing.write(0, 0, "Telleroverzicht ontvangstations (fictief)")
        own = [*_STATION, f"Jaarvol. {years[-1]} (Mm³)", "SAP FL", "Sleutelkast"]
        for line in range(2):
            first = len(own) + line * len(_METER)
            listing.merge_range(2, first, 2, first + len(_METER) - 1, f"Teller {line + 1}")
        listing.write_row(3, 0, [*own, *_METER, *_METER, "Laatste serietest", "Opm."])
        deviations.write(0, 0, "Afwijking in %")
        deviations.write_row(1, 0, ["Nr OS", *years])
        for index in range(stations):
            row = _row(index, dsos[index % len(dsos)], years, random)
            listing.write_row(4 + index, 0, row)
            deviations.write_row(2 + index, 0, [row[0], *(round(random.uniform(-0.6, 0.6), 2) for _ in years)])
    return data.getvalue()


def _row(index: int, dso: str, years: range, random: Random) -> list[object]:
    code = str(71_000 + index)
    row: list[object] = [code, f"Voorbeeldpost {index + 1}", f"Gasstraat {index + 1}", random.choice(("West", "Oost"))]
    row += [dso, random.choice("Jx"), random.choice(("TGS", "DNB")), round(random.uniform(6, 90), 1)]
    row += [f"BE-OS-{code}", f"Kast {index % 7 + 1}"]
    for line in (1, 2):
        year, revised = years[0] - random.randint(3, 15), random.choice(years)
        placed = random.choice((year, f"ca. {year}", f"{random.choice(_MONTHS)} {year}", f"14/05/{year}"))
        if line == 2 and index % _FAULTY_EVERY == 5:
            placed = f"31/02/{year}"
        control = random.choice((f"{revised} (rev.)", f"{revised} (herijking)", None))
        row += [f"8{code}{line}", random.choice(("Helimet", "Rotor")), placed, control, f"EV-{code}-{line}"]
    return [*row, f"{random.choice(_MONTHS)} {years[-1]}", random.choice((None, None, "sleutel bij DNB"))]
