import pytest

from compliance.planning.models import Plan
from compliance.planning.table import holds_plans
from core.models import REGISTER_LOCK
from formats.tables.sources import InputFile
from tests import world
from tests.compliance.planning.actions import OF_ZUID, OVERDUE, plan, plans
from tests.core.exchange.inbox import errors, load, said, send

TABLE = b"""station,kind,serial,date,person,ahead
101,series_check,,2027-12-01,,1
101,Series check,,2027-01-10,tso SPOC,
90201,series_check,,2027-05-03,engineer@tso.example,
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("station,kind,date,person\n1,series check,2027-01-04,An", True),
        ("Station;Werk;Gepland op;Ploeg\n1;Serieschakeling;4/1/2027;A", True),
        ("Station;Travaux;Date;Technicien\n1;Mise en série;4/1/2027;An", True),
        ("station,kind,date,person,verdict\n1,series check,2026-01-04,An,pass", False),
        ("station,kind,Date (dd/mm/yyyy),remark\n1,series check,04/01/2026,", False),
        ("station,serial,kind,date,technician\n1,M,revision,2026-01-04,An", False),
        (
            "station,name,dso,series,line,make,serial,gos,ean,node,capacity,planned on\n1,A,N,yes,1,M,S,G,,,,2027",
            False,
        ),
        *((text, False) for text in world.FLEET.values()),
    ],
)
def test_only_a_table_of_plans_is_taken_for_one(text, expected):
    assert holds_plans(InputFile("table.csv", text.encode())) is expected


def test_a_register_with_a_sheet_of_plans_stays_a_register():
    for tables in ({"plans": TABLE.decode()} | world.FLEET, world.FLEET | {"plans": TABLE.decode()}):
        assert not holds_plans(InputFile("all.zip", world.zipped(tables)))


def test_a_table_is_previewed_with_its_warnings_loaded_once_and_undone(fleet):
    world.user("TSO", "spoc")
    client = world.portal("TSO")
    file = load(client, TABLE, "plans.csv")
    assert "row 3, column “date”: 2027-01-10 is a Sunday." in said(file)
    assert [(row["date"], row["due"], row["person"][:8], row["state"]) for row in plans()] == [
        ("2027-01-10", "2027-02-01", "Tso spoc", "draft"),
        ("2027-05-03", "2027-06-01", "Tso engi", "draft"),
        ("2027-12-01", "2028-01-10", "Tso engi", "draft"),
    ]
    assert send(client, TABLE, "again.csv").status == "unchanged"
    moved = load(client, TABLE.replace(b"01-10", b"01-11"), "moved.csv")
    for each, expected in ((moved, ["2027-02-01", "2027-06-01", "2028-01-10"]), (file, [])):
        assert world.api("TSO").post(f"/api/v1/files/{each.pk}/undo/").status_code == 200
        assert [row["due"] for row in plans()] == expected


def test_an_undo_takes_the_registers_lock_before_it_touches_a_plan(fleet, monkeypatch):
    """Whoever holds that lock writes the plans' states, so on PostgreSQL the two would wait for each other."""
    world.user("TSO", "spoc")
    file, plans_when_locked = load(world.portal("TSO"), TABLE, "plans.csv"), {}
    monkeypatch.setattr(
        "core.writing.advisory_lock", lambda name: plans_when_locked.setdefault(name, Plan._base_manager.count())
    )
    assert world.api("TSO").post(f"/api/v1/files/{file.pk}/undo/").status_code == 200
    assert (plans_when_locked.get(REGISTER_LOCK), Plan._base_manager.count()) == (3, 0)


def test_a_table_whose_dates_were_proposed_is_not_undone(fleet):
    file = load(world.portal("TSO"), b"station,work,planned on,propose\n101,series check,2027-01-12,yes", "plans.csv")
    assert world.api("TSO").post(f"/api/v1/files/{file.pk}/undo/").status_code >= 400
    assert [row["state"] for row in plans()] == ["proposed"]


def test_each_fault_names_its_row_and_nothing_is_stored(fleet):
    table = b"""station,work,serial,planned on,person
        101,series check,,2027-01-12,
        101,series check,,2027-01-13,
        90201,series check,,2027-01-13,
        102,painting,,2027-01-13,
        102,meter control,N-3,2027-01-13,Tso engineer
        101,meter control,N-1,2020-01-01,"""
    world.user("TSO")
    expected = [(3, ""), (4, "station"), (5, "work"), (6, "person"), (7, "planned on")]
    assert [each[1:] for each in errors(send(world.portal("NOORD"), table, "plans.csv"))] == expected
    assert plans() == []


@pytest.mark.parametrize(
    ("party", "language", "kind"), [("TSO", "en", "xlsx"), ("NOORD", "nl", "csv"), ("TSO", "fr", "csv")]
)
def test_the_exports_of_the_plans_and_the_due_list_load_back(fleet, party, language, kind):
    plan("TSO", note="=key", pinned=True)
    plan("TSO", date="2027-12-01", ahead=1)
    plan("NOORD", OVERDUE)
    plan("ZUID", OF_ZUID)
    client = world.portal(party)
    for page in ("/plans/?", "/due/?later_until=2028-12-31&"):
        export = client.get(f"{page}export={kind}", headers={"Accept-Language": language}).getvalue()
        assert language == "en" or b"Planned on" not in export
        file = send(client, export, f"export.{kind}")
        assert (file.type, file.status, "not known" in said(file)) == ("plans", "unchanged", False), said(file)


def test_the_command_line_loads_plans_for_the_person_that_is_named(fleet):
    world.user("NOORD")
    world.load({"plans": "station,work,planned on,person\n101,series check,2027-01-12,Noord engineer"})
    assert [row["person"] for row in plans()] == ["Noord engineer (Net Noord)"]
