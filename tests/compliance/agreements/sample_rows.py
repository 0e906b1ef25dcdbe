from compliance.agreements.models import AnnexVersion, Recompression, RecompressionDocument
from tests import world
from tests.compliance.records.actions import pdf

BY_ID = {
    "annex-versions": AnnexVersion,
    "recompressions": Recompression,
    "recompression-documents": RecompressionDocument,
}
_STATIONS = {"NOORD": "101", "ZUID": "90201"}


def add_version(admin, annex, version, in_force_on, dso="NOORD", signed=""):
    body = {"dso": dso, "annex": annex, "version": version, "in_force_on": in_force_on}
    response = admin.post("/api/v1/annex-versions/", body)
    assert response.status_code == 201, response.content
    url = f"/api/v1/annex-versions/{response.json()['id']}/"
    if signed:
        file = {"attachment": pdf(f"{signed}.pdf", signed)}
        assert admin.put(f"{url}file/", file, format="multipart").status_code == 200
    return url


def add_installation(client, station, document):
    installation = client.post("/api/v1/recompressions/", {"station": station, "description": document}).json()["id"]
    body = {"installation": installation, "attachment": pdf(f"{document}.pdf", document)}
    response = client.post("/api/v1/recompression-documents/", body, format="multipart")
    assert response.status_code == 201, response.content
    return installation, response.json()["id"]


def give_rows(dso):
    add_version(world.api("TSO", "admin"), 2, f"{dso} 1", "2025-01-01", dso, signed=f"{dso} annex")
    add_installation(world.api(dso, "spoc"), _STATIONS[dso], f"{dso} compressor")
