"""A small register with two DSOs, and ways to act on it as each kind of user.

Everything of ZUID's has “zuid” or 902 in it, so that a leak can be searched for.
"""

import io
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from rest_framework.test import APIClient

from accounts.models import User
from accounts.services import users as accounts
from accounts.services.tokens import create_token
from accounts.services.users import accept_terms
from core.exchange import services as exchange
from core.exchange.reports import faults_of
from core.parties.queries import party_named
from core.parties.services import create_default_tso
from core.scope import SYSTEM, unscoped
from core.writing import Batch
from formats.tables.sources import InputFile

TODAY = date(2026, 12, 25)
NOON = datetime(2026, 12, 25, 11, tzinfo=UTC)
PASSWORD = "correct horse battery"

FLEET = {
    "parties": """code,name,role
        TSO,Transgas,tso
        NOORD,Net Noord,dso
        ZUID,Net Zuid,dso""",
    "stations": """station,name,dso,series,operator,metering_owner,gos,ean
        101,Chênée,NOORD,yes,tso,dso,Noord 1,200000001000000012
        102,Aye,NOORD,no,dso,dso,,
        90201,Zuidstad,ZUID,yes,tso,tso,Zuid 1,""",
    "changes": """station,from,operator
        101,2020-01-01,dso
        90201,2020-01-01,dso""",
    "volumes": """station,year,volume
        101,2025,48000000
        102,2025,9000000
        90201,2025,30000000""",
    "meters": """station,line,serial,installed_on,make
        101,1,N-1,2015-03-01,Turbinex
        101,2,N-2,2015-03-01,Turbinex
        102,1,N-3,2000-06-01,Turbinex
        90201,1,ZUID-1,2005-03-01,Zuidmake
        90201,2,ZUID-2,2005-03-01,Zuidmake""",
    "spares": """serial,dso
        N-SPARE,NOORD
        ZUID-SPARE,ZUID""",
    "techniques": """technique,accuracy,dso,tso_recognised_on,dso_recognised_on
        spin test,1,NOORD,2005-01-01,2005-01-01
        zuid acoustic,1,ZUID,2005-01-01,2005-01-01""",
    "controls": """serial,date,kind,accredited,bench
        N-3,2010-06-01,revision,yes,Flow lab
        ZUID-1,2010-02-01,revision,,Zuid bench""",
    "series_checks": """station,date,line_a,volume_a,line_b,volume_b,reference
        101,2026-02-01,1,8000,2,8010,SC-1
        90201,2026-06-01,1,8000,2,8010,zuid-check""",
    "costs": """station,date,kind,amount,paid_by,reference
        101,2026-02-01,series_measurement,540.00,tso,INV-1
        90201,2026-06-01,series_measurement,610.00,tso,zuid-invoice""",
}


def zipped(tables):
    """A .zip of CSV files, from indented text by table name."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in tables.items():
            archive.writestr(zipfile.ZipInfo(f"{name}.csv"), "".join(f"{line.strip()}\n" for line in text.splitlines()))
    return packed.getvalue()


def upload(content, name="register.zip"):
    """For a form or the API, from tables or a path."""
    if isinstance(content, Path):
        source = InputFile.from_path(content)
        return SimpleUploadedFile(source.name, source.data)
    return SimpleUploadedFile(name, zipped(content))


def load(content):
    """Store tables or a path as `citygate load` does."""
    file = upload(content)
    with unscoped():
        stored = exchange.receive(InputFile(file.name, file.read()), load=True)
    assert stored.status == "loaded", [str(fault) for fault in faults_of(stored.report)]
    return stored


def user(party, role="engineer"):
    email = f"{role}@{party.lower()}.example"
    with unscoped():
        if existing := User.objects.select_related("party").filter(email=email).first():
            return existing
        batch = Batch(SYSTEM)
        own = party_named(party) or create_default_tso(batch)
        details = {"email": email, "name": f"{party.title()} {role}", "mobile": "+32470123456", "role": role}
        created = accounts.add_user(batch, party=own, password=PASSWORD, **details)
        accept_terms(batch, created)
        batch.commit()
    return created


def portal(party, role="engineer"):
    """A signed-in browser."""
    client = Client()
    client.force_login(user(party, role))
    return client


def api(party, role="engineer"):
    owner, batch = user(party, role), Batch(SYSTEM)
    token = create_token(batch, owner, f"{party} tests")
    batch.commit()
    return APIClient(headers={"Authorization": f"Bearer {token}"})


def rows(client, route, **query):
    response = client.get(f"/api/v1/{route}/", {"page_size": 1000, **query})
    assert response.status_code == 200, response.content
    return response.json()["results"]


def due(client, station, **query):
    """A station's due dates by kind and serial."""
    return {(row["kind"], row["serial"]): row["due"] for row in rows(client, "obligations", station=station, **query)}


def find(model, **lookup):
    with unscoped():
        return model.objects.get(**lookup)
