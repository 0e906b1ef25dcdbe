from datetime import date
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from common.gas_time import GAS
from core.scope import unscoped
from formats.nps import writing as nps
from formats.readings import PeriodTotal, PointName, Sequence, Status, Unit
from metering import review
from metering.models import AccessPoint, Flag, Point, SeriesRun
from stations.models import Gos, Line, Station
from tests import world

BY_ID = {
    "series-runs": SeriesRun,
    **dict.fromkeys(("flags", "metering/flags"), Flag),
    "metering/gos": Gos,
    "metering/lines": Line,
    **dict.fromkeys(("metering/access-points", "access-points"), AccessPoint),
}
# The station, an access point, and a volume that can be searched for.
_OWN = {"NOORD": ("101", "200000000400000017", 700), "ZUID": ("90201", "200000000000902010", 90201)}
_DAY = date(2026, 11, 10)


def waiting_point():
    return Point.objects.get(ean__startswith="3").pk


def _upload(dso, name, data):
    response = world.api(dso, "spoc").post("/api/v1/files/", {"file": SimpleUploadedFile(name, data)}, "multipart")
    assert response.status_code == 201, response.content


def give_rows(dso):
    """Hourly values with two series runs, a stuck meter and an unknown line; an access point; a gap in NPS numbers."""
    station, ean, volume = _OWN[dso]
    rows = (
        f"{station};7{station};{line};{_DAY}T{hour:02}:00+01:00;{volume};Nm3;{'0,5' if hour in (7, 9) else 1}"
        for line in (1, 2, 9)
        for hour in range(6, 24)
        if line != 9 or hour > 9
    )
    _upload(dso, f"{dso}-hours.csv", "\n".join(["station;node;line;start;value;unit;weight", *rows]).encode())

    program, point = world.api(dso, "spoc"), PointName(ean, description=f"{dso} mill")
    assert program.post("/api/v1/access-points/", {"ean": ean, "name": f"{dso} mill"}).status_code == 201
    period = GAS.start(_DAY), GAS.end(_DAY)
    total = PeriodTotal(point, GAS, "", "TH", *period, Unit.KWH, Decimal(volume), Status.RAW, "H", 0)
    days = [nps.Day(each, _DAY, [volume] * 24) for each in (point, PointName(f"3{ean[1:]}"))]
    for export, number, rows in ((91, 1, days), (95, 3, [total])):
        file = nps.write(export, rows, Sequence(f"{station:0>13}", "2000000000039", number), world.NOON)
        _upload(dso, file.name, file.data)

    last = world.rows(world.api("TSO"), "series-runs", station=station, ordering="start")[-1]["id"]
    assert world.api("TSO").post(f"/api/v1/series-runs/{last}/dismiss/", {"reason": f"{dso} test"}).status_code == 200
    with unscoped():
        review.mark([Station.objects.get(code=station).pk], _DAY, _DAY)
