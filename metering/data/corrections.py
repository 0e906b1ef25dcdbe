"""Finding the corrections that change what a data page shows."""

from metering.corrected import UNITS, Corrections, amounts_in
from metering.data.subjects import Subject
from metering.spans import Span
from metering.station_values import SeriesKey


def corrections_in(subject: Subject, span: Span) -> dict[int, SeriesKey]:
    """Return, by id, the station and line of each correction that changes a value which the viewer may read.

    Show an id only to those who may open that station. Without a correction in these days, this takes one query.
    """
    if not (subject.topology and (amounts := amounts_in(span, subject.series_keys))):
        return {}
    stations = {each.station for each in amounts}
    topology = subject.topology.only(lambda series_key: series_key.station in stations)
    measured = topology.read(span, bare=True)
    corrections = Corrections(measured, amounts, topology.every_key)
    return {
        each.correction: SeriesKey(station, each.line, "")
        for station in sorted(stations)
        for unit in UNITS
        for each, reaching in corrections.reaching(measured.rows_of(station), unit)
        if reaching.any()
    }
