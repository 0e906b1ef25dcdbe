"""Records whether a new installation conforms to Synergrid's general rules (annex 2, §3)."""

from functools import partial

from common.faults import Refused
from common.messages import say
from common.types import Values
from compliance import emails
from compliance.columns.conformity import CONFORMITY, DOES_NOT_CONFORM
from compliance.models import Conformity
from core.exchange.attachments import validate_attachment
from core.parties.sides import require_side, side_of
from core.writing import Batch
from stations.columns.files import REPORT
from stations.files.services import save_file
from stations.models import Station, StationFile
from stations.services.lookups import picked, station_for, values_after


def save_conformity(batch: Batch, conformity: Conformity | None, values: Values) -> Conformity:
    """Save an assessment. Its report is a new `attachment`, or the station's file with the id `evidence`."""
    station = station_for(batch, conformity, values)
    fields = picked(values, *(column.name for column in CONFORMITY))
    installation, result, shortcomings = values_after(conformity, fields, "installation", "result", "shortcomings")
    if result == DOES_NOT_CONFORM and not shortcomings:
        raise Refused.because(say("Say what does not conform."), "shortcomings")
    if values.get("attachment"):
        about = {"station": station.code, "kind": REPORT, "title": installation}
        stored = station.stationfiles.filter(sha256=validate_attachment(values["attachment"], ())["sha256"]).first()
        fields["evidence"] = stored or save_file(batch, None, about | picked(values, "attachment"))
        batch.must_remain(fields["evidence"])
    elif "evidence" in values:
        fields["evidence"] = _file_of(batch, station, values["evidence"])
    differing = batch.differing(conformity, fields)
    if conformity is None:
        fields |= {"station": station, "author": side_of(batch.viewer)}
    elif differing:
        require_side(batch.viewer, conformity.author)
    conformity = batch.save(Conformity, conformity, fields)
    if "result" in differing:
        batch.after_write(partial(emails.conformity_assessed, conformity, batch.viewer.party_id))
    return conformity


def _file_of(batch: Batch, station: Station, pk: int | None) -> StationFile | None:
    if pk is None:
        return None
    if (file := station.stationfiles.filter(pk=pk).first()) is None:
        raise Refused.because(say("This station has no such file."), "evidence")
    batch.must_remain(file)
    return file


def delete_conformity(batch: Batch, conformity: Conformity) -> None:
    batch.require_writer()
    require_side(batch.viewer, conformity.author)
    batch.delete(conformity)
