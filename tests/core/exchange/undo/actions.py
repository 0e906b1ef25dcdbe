"""Loading and undoing through the API, and telling whether the database is as it was."""

from django.core.files.uploadedfile import SimpleUploadedFile

from compliance.assessments import differences
from compliance.exporting import exported_tables
from compliance.statements.verification import outdated_summaries
from core.exchange.models import InboxFile
from core.scope import unscoped
from stations.services import memberships
from tests import world
from tests.sweeps.leaks import everything_stored

ADMIN = ("TSO", "admin")
_RECORDS_WHAT_HAPPENED = (
    *("accounts.", "people.", "exchange.", "notifications.", "parties.AuditEntry", "parties.PersonalValue"),
    *("metering.InfeedMark", "metering.Unreviewed"),
)
# Derived rows get a new id whenever they are rewritten.
_REWRITTEN = (
    *("compliance.Obligation", "compliance.Finding", "compliance.Lapse", "compliance.Spell"),
    *("stations.Membership", "statements.Summary"),
)


def state():
    """The register's export, and all rows but for their versions and the tables that record what has happened."""
    with unscoped():
        export = {table.name: [list(row) for row in table.rows] for table in exported_tables()}
    tables = {}
    for label, rows in everything_stored().items():
        ignored = ("version", "id") if label in (*_REWRITTEN, "compliance.Acceptance") else ("version",)
        if not label.startswith(_RECORDS_WHAT_HAPPENED):
            tables[label] = sorted(str({name: row[name] for name in row if name not in ignored}) for row in rows)
    return tables | {"export": export}


def load(content, *who, name="register.zip", **options):
    """Load tables or bytes, and give the file's id."""
    file = SimpleUploadedFile(name, content) if isinstance(content, bytes) else world.upload(content, name)
    response = world.api(*who or ADMIN).post("/api/v1/files/", {"file": file, **options}, format="multipart")
    assert response.json()["status"] == "loaded", response.json()["report"]
    return response.json()["id"]


def ask(file, *who, **payload):
    return world.api(*who or ADMIN).post(f"/api/v1/files/{file}/undo/", payload, format="json")


def undo(file, *who):
    response = ask(file, *who)
    assert (response.status_code, response.json().get("status")) == (200, "undone"), response.json()
    with unscoped():
        assert [*differences(), *memberships.differences(), *outdated_summaries()] == []
    return response.json()


def blockers(file, *who):
    """The labels of what blocks, by the cause's first word and the model, once it is clear that nothing changed."""
    world.user(*who or ADMIN)
    before, response = state(), ask(file, *who)
    assert (response.status_code, state(), status(file)) == (409, before, "loaded"), response.json()
    return {
        (group["cause"].split()[0].strip(","), group["type"].split(".")[1]): [x["label"] for x in group["examples"]]
        for group in response.json()["blockers"]
    }


def status(file):
    return world.find(InboxFile, pk=file).status


def write(method, route, *who, **payload):
    response = getattr(world.api(*who or ADMIN), method)(f"/api/v1/{route}/?confirm=true", payload, format="json")
    assert response.status_code < 300, response.content
    return response.json() if response.content else None


def station(code, **cells):
    """A file that changes, or adds, one of NOORD's stations."""
    cells = {"station": code, "dso": "NOORD", "series": "yes" if code == "101" else "no"} | cells
    return {"stations": f"{','.join(cells)}\n{','.join(map(str, cells.values()))}"}


NEW_STATION = station("103", name="Bure") | {"meters": "station,line,serial,installed_on\n103,1,N-7,2020-01-01"}
SWAP = {"meters": "station,line,serial,installed_on,removed_on\n102,1,N-3,2000-06-01,2026-01-01\n102,1,N-8,2026-01-01,"}
