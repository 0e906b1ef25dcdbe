from django.core.files.uploadedfile import SimpleUploadedFile

from tests import world

_STATIONS = {"NOORD": "101", "ZUID": "90201"}


def give_rows(dso):
    """A failed check with its configuration, measurement, case, attachment, report, answer and cause.

    Also a failed check without a cause, a gas quality and a meter type.
    """
    tso, own, station = world.api("TSO"), world.api(dso), _STATIONS[dso]

    def post(client, route, values=None, **options):
        response = client.post(f"/api/v1/{route}/", values, **options)
        assert response.status_code in (200, 201), response.content
        return response.json()

    post(own, "configurations", {"station": station, "prepared_at": "2026-12-01 08:00"})
    run = {"date": "2026-12-01", "line_a": "1", "volume_a": "8000", "line_b": "2", "volume_b": "8200"}
    check = post(tso, "series-checks", run | {"station": station, "attended": f"{dso} attendant"})["id"]
    file = SimpleUploadedFile(f"{dso}.pdf", f"%PDF-1.4 {dso} %%EOF".encode())
    post(tso, "attachments", {"series_check": check, "attachment": file}, format="multipart")
    post(tso, f"series-checks/{check}/issue")
    (report,) = world.rows(own, "reports", series_check=check)
    post(own, f"reports/{report['id']}/dispute", {"comment": f"{dso} disagrees"})
    post(tso, "causes", {"series_check": check, "kind": "valve", "description": f"{dso} valve"})
    post(tso, "series-checks", run | {"station": station, "date": "2026-12-02"})
    post(tso, "gas-qualities", {"station": station, "from": "2026-01-01", "method": "aga8", "gas": {"methane": 100}})
    # Every party reads meter types, so theirs must not look like a leak.
    limits = {"transition": "0.2", "low_limit": "2", "high_limit": "1"}
    post(tso, "meter-types", limits | {"model": f"Type {len(world.rows(tso, 'meter-types')) + 1}"})
