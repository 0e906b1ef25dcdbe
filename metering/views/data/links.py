"""The links on a data page: to other periods, and to related subjects."""

from urllib.parse import urlencode

from common.gas_time import last_of_month, month_of
from common.messages import Message, say, verbatim
from core.scope import current_viewer
from core.ui.cells import url
from metering.data.periods import Period, PeriodChoices
from metering.data.subjects import Subject, SubjectKind
from metering.queries.points import POINT_ROWS
from metering.station_values import SeriesKey
from metering.views.points import link_form


def moves(period: Period, choices: PeriodChoices) -> list[tuple[str, Message, str, Period]]:
    """Return the links to other periods, each with its id, its label and its keyboard key on the chart."""
    span, longest = period.span, choices.longest
    days = span.day_count
    inward, outward = (days + 1) // 4 or days - 1, max((days + 1) // 2, 31 * period.is_monthly)
    first, last = choices.extent(period.register) or (span.first, span.last)
    if period.is_monthly:
        first, last = month_of(first), last_of_month(last)
    return [
        ("earlier", say("Earlier"), "ArrowLeft", period.moved(-days, -days, longest)),
        ("later", say("Later"), "ArrowRight", period.moved(days, days, longest)),
        ("zoom-in", say("Zoom in"), "+", period.moved(inward, -inward, longest)),
        ("zoom-out", say("Zoom out"), "-", period.moved(-outward, outward, longest)),
        ("everything", say("All data"), "0", period.moved((first - span.first).days, (last - span.last).days, longest)),
    ]


def correction_links(subject: Subject, corrections: dict[int, SeriesKey]) -> list[tuple[Message, str]]:
    """Link to the corrections of the viewer's own stations. Another DSO's are not named."""
    links = []
    for pk, series_key in corrections.items():
        station = subject.stations[series_key.station]
        if station.is_own and subject.topology and series_key.line:
            line = subject.topology.line_names.get(series_key.line, "")
            label = say("Correction of line {line} of {station}", line=line, station=station.code)
            links.append((label, url("correction", pk)))
    return links


def related(subject: Subject, period: Period) -> list[tuple[Message, str]]:
    if subject.kind is SubjectKind.ACCESS_POINT:
        return [(say("All access points"), url("access-points"))]
    if subject.kind is SubjectKind.POINT:
        own = POINT_ROWS.rows(pk=subject.key) if current_viewer().can_write else []
        return [
            *((say("Link this point"), link_form(row)) for row in own),
            (say("Points that wait for a link"), url("waiting-points")),
        ]
    query = urlencode(period.query())
    links = [(label, f"{url(f'{kind}-data', key)}?{query}") for label, kind, key in _around(subject)]
    station = next(iter(subject.stations.values()), None)
    if station and subject.kind is not SubjectKind.GOS and station.is_own:
        links.append((say("Flags"), f"{url('flags')}?{urlencode({'station': station.code})}"))
        links.append((say("In the register"), url("station", station.code)))
    return links


def _around(subject: Subject) -> list[tuple[Message, SubjectKind, int | str]]:
    if subject.kind is SubjectKind.GOS:
        return [(verbatim(each.title), SubjectKind.STATION, each.code) for each in subject.stations.values()]
    (station,) = subject.stations.values()
    subjects: list[tuple[Message, SubjectKind, int | str]] = []
    if station.gos:
        subjects.append((say("GOS {name}", name=station.gos_name or ""), SubjectKind.GOS, station.gos))
    if subject.kind is not SubjectKind.STATION:
        subjects.append((say("Station {station}", station=station.title), SubjectKind.STATION, station.code))
    if subject.topology and subject.kind is not SubjectKind.NODE:
        nodes = {
            series_key.node: point for point, series_key in reversed(subject.topology.points.items()) if series_key.node
        }
        subjects += [(say("Node {node}", node=node), SubjectKind.NODE, point) for node, point in sorted(nodes.items())]
    if subject.is_sum:
        subjects += [
            (subject.label(series_key), SubjectKind.LINE, series_key.line)
            for series_key in subject.series_keys
            if series_key.line
        ]
    return subjects
