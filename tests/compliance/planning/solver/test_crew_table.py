from datetime import date

import pytest

from common.faults import Refused
from compliance.planning.solver.crew_table import read_people
from compliance.planning.solver.periods import written
from compliance.planning.solver.problem import Person, Place
from formats.tables.sources import InputFile
from formats.tables.writers import Output, to_xlsx

JULY = frozenset(date(2028, 7, day) for day in (1, 2, 3, 20))


def read(data, name="team.csv"):
    source = InputFile(name, data.encode() if isinstance(data, str) else data)
    return read_people(source, date(2028, 1, 1), date(2028, 12, 31))[0]


@pytest.mark.parametrize(
    "absences",
    [
        written([(date(2028, 7, 1), date(2028, 7, 3)), (date(2028, 7, 20),) * 2]),
        "2028-07-01/2028-07-03, 2028-07-20",
        "1/7/2028-3/7/2028\n20/7/2028",
        "01-07-28 - 03-07-28; 20-07-28",
        "van 1 juli 2028 tot en met 3 juli 2028 en 20 juli 2028",
        "du 1er juillet 2028 au 3 juillet 2028 et 20.07.2028",
        "July 1, 2028 to July 3, 2028, July 20, 2028",
    ],
)
def test_a_dutch_crew_has_its_regions_and_absences_in_any_spelling(absences):
    people = read(f'Technicus;Breedtegraad;Lengtegraad;Regio\'s;Verlof\nAnn;50,85;4,35;West, Oost;"{absences}"\n')
    assert people == {"Ann": Person(Place(50.85, 4.35), frozenset({"West", "Oost"}), JULY)}


def test_absences_may_have_a_sheet_or_rows_of_their_own():
    away = [("ann", date(2028, 7, 1), date(2028, 7, 3)), ("Ann", date(2028, 7, 20), None)]
    crew = Output("Équipe", ("Nom", "Latitude", "Longitude"), [("Ann", 50.85, 4.35)])
    assert read(to_xlsx([crew, Output("Congés", ("Nom", "Du", "Au"), away)]), "a.xlsx")["Ann"].away == JULY
    rows = "person,lat,lon,away\nAnn,50,4,2028-07-01..2028-07-03\nann,50,4,2028-07-20\n"
    assert read(rows) == {"Ann": Person(Place(50, 4), away=JULY)}
    with pytest.raises(Refused, match="row 2, column “Nom”: “Bob” is not in the crew"):
        read(to_xlsx([crew, Output("Congés", ("Nom", "Du"), [("Bob", date(2028, 7, 1))])]), "a.xlsx")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("person,latitude\nAnn,50", "“longitude” is missing"),
        ("a,b\n1,2", "with the columns person, latitude and longitude"),
        ("person,latitude,longitude", "a row for each technician"),
        ("person,latitude,longitude\nAnn,95,4", "row 2, column “latitude”: 95 is outside"),
        ("person,latitude,longitude\nAnn,50,4\nAnn,51,4", "row 3, column “person”: Row 2 has this person too"),
        ("person,latitude,longitude,away\nAnn,50,4,July", "column “away”: “July” is not a day or a period"),
        ("person,latitude,longitude,away\nAnn,50,4,2028-07-03..2028-07-01", "cannot end before it starts"),
    ],
)
def test_a_fault_is_refused_with_its_place(text, fault):
    with pytest.raises(Refused, match=fault):
        read(text)
