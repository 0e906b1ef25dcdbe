"""One station's drawing, photo and conformity, and the index readings that its DSO took there."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from accounts.models import User
from citygate.demo import pictures
from common.dates import BELGIUM
from compliance.columns.conformity import CONFORMS
from compliance.services.conformity import save_conformity
from core.scope import acting_as
from core.writing import Batch
from formats.tables.sources import InputFile
from operations.services.readings import save_reading
from stations.columns.files import PHOTO
from stations.files.services import save_file
from stations.models import Station

# Each line's index before the first reading, and what it advances in a month.
_INDEXES = {"1": (5_204_310, 212_640), "2": (3_871_950, 198_170)}
_MONTHS = 4
_FACTOR = Decimal("14.2")


def install(today: date, users: Mapping[str, User]) -> None:
    station = Station.objects.filter(current_dso__code="POLDER", current_series=True).earliest("code")
    at = {"station": station.code}
    with acting_as(tso := users["engineer@tso.example"].viewer()):
        batch = Batch(tso)
        title = "Metering lines (fictional)"
        drawing = InputFile("metering-lines.pdf", pictures.drawing(f"{station.code} · {title}"))
        save_file(batch, None, at | {"kind": "drawing", "title": title, "revision": "B", "attachment": drawing})
        photo = InputFile("building.png", pictures.photo())
        save_file(batch, None, at | {"kind": PHOTO, "title": "The building (fictional)", "attachment": photo})
        assessed = {"installation": "Converters and transmitters", "date": today - timedelta(800), "result": CONFORMS}
        save_conformity(batch, None, at | assessed | {"assessed_by": "Demo Inspection", "reference": "DEMO-CF-014"})
        batch.commit()
    with acting_as(dso := users["engineer@polder.example"].viewer()):
        batch = Batch(dso)
        for month in range(_MONTHS):
            read_at = datetime.combine(today - timedelta(3 + 30 * (_MONTHS - 1 - month)), time(10, 15), BELGIUM)
            for line, (first, monthly) in _INDEXES.items():
                index = Decimal(first + month * monthly + month**2 * 9_130)
                counters = {"index": index, "converted": round(index * _FACTOR, 0)}
                save_reading(batch, None, at | {"line": line, "read_at": read_at} | counters)
        batch.commit()
