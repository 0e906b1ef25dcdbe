from collections.abc import Iterator
from functools import partial

from common.faults import Refused
from common.messages import say
from common.types import Values
from core.exchange import originals
from core.exchange.attachments import store_on_commit, validate_attachment
from core.parties.sides import require_side, side_of
from core.removal import Policy, Removal, stage_removal
from core.scope import unscoped
from core.writing import Batch
from stations.columns.files import ABOUT_A_FILE
from stations.models import Station, StationFile
from stations.services.lookups import picked, station_for

MOST_PER_STATION = 200


def save_file(batch: Batch, file: StationFile | None, values: Values) -> StationFile:
    """Add the file in `attachment`, or change how a stored one is described. Its content never changes."""
    station, fields = station_for(batch, file, values), picked(values, *(column.name for column in ABOUT_A_FILE))
    if file is None:
        batch.check(partial(_require_room, station))
        fields |= {"station": station, "author": side_of(batch.viewer)} | validate_attachment(values["attachment"], ())
        store_on_commit(batch, values["attachment"])
    elif batch.differing(file, fields):
        require_side(batch.viewer, file.author)
    return batch.save(StationFile, file, fields)


def _require_room(station: Station) -> None:
    if station.stationfiles.count() >= MOST_PER_STATION:
        raise Refused.because(say("A station has at most {limit} files.", limit=MOST_PER_STATION), "attachment")


def delete_file(batch: Batch, file: StationFile) -> None:
    """Delete a file, unless a record has it as its evidence."""

    def plan() -> Removal:
        removal = Removal(Policy())
        removal.take(file)
        return removal

    batch.require_writer()
    require_side(batch.viewer, file.author)
    stage_removal(batch, plan)


def damaged_station_files() -> Iterator[str]:
    """Describe each file that is missing or altered, for `citygate verify`."""
    with unscoped():
        files = list(StationFile.objects.select_related("station").order_by("pk"))
    return (f"The file {file} is missing or altered." for file in files if not originals.is_whole(file.sha256))
