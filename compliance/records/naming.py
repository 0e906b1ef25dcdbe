"""The DSO, authors, URL and title of any record that can be answered."""

from common.messages import Message, say
from compliance.models import Control, Cost, InstrumentTest, SeriesCheck
from compliance.models.answers import Answerable, field_for
from core.ui.cells import url
from stations.models import Placement


def dso_of(record: Answerable) -> int | None:
    if isinstance(record, Cost):
        return record.dso_id
    if isinstance(record, InstrumentTest):
        return record.instrument.keeper_id
    return record.meter.keeper_id if isinstance(record, Control) else record.station.current_dso_id


def authors_of(record: Answerable) -> set[str]:
    """Return the sides that wrote a record. A placement has two if one placed the meter and the other removed it."""
    if isinstance(record, Placement) and record.removed_on:
        return {record.author, record.removal_author}
    return {record.author}


def page_name(field: str) -> str:
    return field.replace("_", "-")


def record_url(record: Answerable) -> str:
    return url(page_name(field_for(record)), record.pk)


def title_of(record: Answerable) -> Message:
    if isinstance(record, Control):
        return say("Control of meter {serial} on {date}", serial=record.meter.serial, date=record.date)
    if isinstance(record, InstrumentTest):
        return say("Test of instrument {serial} on {date}", serial=record.instrument.serial, date=record.date)
    if isinstance(record, SeriesCheck):
        return say("Series check of {date} at station {station}", date=record.date, station=str(record.station))
    if isinstance(record, Cost):  # not the station's name, which a former DSO may no longer read
        return say("Cost of {date} at station {station}", date=record.date, station=record.station.code)
    return say(
        "Meter {serial} on line {line} of station {station}",
        serial=record.meter.serial,
        line=record.line.name,
        station=str(record.station),
    )
