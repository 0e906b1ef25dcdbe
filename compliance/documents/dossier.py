"""The compliance dossier: how stations stood on a day, with the record behind every due date, and their lapses.

One for a period is as of its last day, and lists the records of that period too.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from operator import itemgetter

from common.dates import today
from common.messages import Message, Translator, say
from common.status import STATUSES
from compliance import cells
from compliance.assess_output import percentage
from compliance.assessments.fleet import status_row
from compliance.assessments.other_days import assessed
from compliance.documents.evidence import Evidence
from compliance.documents.installation import Installations
from compliance.documents.past import Lapses
from compliance.documents.period import PeriodRecords
from compliance.documents.records import Records
from compliance.documents.subjects import Changes, caveats, footer, title_of
from compliance.rules import Assessment, Obligation, Status, compliance_rate, reasons
from core.parties.queries import PARTY_ROWS
from core.ui.cells import DUE, ListColumn
from core.ui.documents import pairs
from core.ui.i18n import display_value
from core.ui.rows import Row
from formats.pdf import Block, Cell, Document, Grid, Heading, Pairs, Paragraph
from stations.cells import NAME, SERIAL, STATION
from stations.columns import STATIONS

TITLE = say("Compliance dossier")

_TONES: dict[str, str] = {
    Status.OVERDUE: "bad",
    Status.INCOMPLETE: "bad",
    Status.DUE_SOON: "warning",
    Status.OK: "good",
}
_SHARES = (18, 14, 68)
_ABOUT = [ListColumn.of(STATIONS[name]) for name in ("address", "region", "external_id")]


def station_dossier(station: Row, day: date, words: Translator, period: PeriodRecords | None = None) -> Document:
    chapters = _Chapters([station], day, words, period, only=station["station"])
    body = list(chapters.of(station, level=1))
    dso = PARTY_ROWS.rows(pk=Changes().on(day, station)["dso_id"])
    about = " · ".join([title_of(station), *(each["name"] for each in dso)])
    return _document(about, [*chapters.notes(station["current_dso_id"]), *body], day, words)


def dso_dossier(
    dso: Row, stations: list[Row], day: date, words: Translator, period: PeriodRecords | None = None
) -> Document:
    if not stations:
        nothing = [say("No station falls under the agreement on this day."), *caveats(day)]
        return _document(dso["name"], [Paragraph(words(each)) for each in nothing], day, words)
    chapters = _Chapters(stations, day, words, period)
    body = [block for each in stations for block in (Heading(title_of(each)), *chapters.of(each, level=2))]
    blocks = [
        *chapters.notes(dso["id"]),
        *(Paragraph(words(each), "quiet") for each in caveats(day)),
        *_summary(stations, chapters.assessments, words),
        *body,
    ]
    return _document(dso["name"], blocks, day, words)


def _document(about: str, blocks: list[Block], day: date, words: Translator) -> Document:
    subtitle = f"{about} · {words(say('As of {date}', date=day))}"
    return Document(words(TITLE), words.language, blocks, subtitle, words(footer(TITLE, about, day)))


def _status(assessment: Assessment, words: Translator) -> Paragraph:
    names = [STATUSES[assessment.status], *([say("Meter in doubt")] if assessment.in_doubt else [])]
    return Paragraph(" · ".join(map(words, names)), _TONES.get(assessment.status, "plain"))


def _summary(stations: list[Row], assessments: dict[str, Assessment], words: Translator) -> Iterator[Block]:
    counts = Counter[str](each.status for each in assessments.values())
    rate = percentage(compliance_rate(counts))
    figures = {
        say("Compliance rate"): "–"
        if rate is None
        else say(
            "{rate}%: {compliant} of {in_scope} stations in scope",
            rate=rate,
            compliant=counts[Status.OK] + counts[Status.DUE_SOON],
            in_scope=len(assessments) - counts[Status.EXEMPT] - counts[Status.CLOSED],
        ),
        say("Stations with a meter in doubt"): sum(each.in_doubt for each in assessments.values()),
        **{label: counts[status] for status, label in STATUSES.items()},
    }
    yield Heading(words(say("Summary")))
    yield Pairs([(words(label), display_value(value, words)) for label, value in figures.items()])
    rows: list[list[Cell]] = []
    for station in stations:
        assessment = assessments[station["station"]]
        next_due = display_value(status_row(assessment)["next_due"], words)
        rows.append([station["station"], station["name"], [_status(assessment, words)], next_due])
    header = (STATION.label, NAME.label, say("Status"), say("Next due"))
    yield Grid(list(map(words, header)), rows, shares=(18, 36, 30, 16))


class _Chapters:
    """Builds the dossier's chapter on each station."""

    def __init__(
        self, stations: list[Row], day: date, words: Translator, period: PeriodRecords | None, only: str = ""
    ) -> None:
        codes = {station["station"] for station in stations}
        results = [(fleet, each) for fleet, _about, each in assessed(day, only) if each.station in codes]
        self.day, self.words, self.fleet = day, words, results[0][0]
        self.assessments = {each.station: each for _fleet, each in results}
        starts = {obligation.start for each in self.assessments.values() for obligation in each.obligations}
        ids = [each["id"] for each in stations]
        self.evidence = Evidence(self.fleet.history, Records(ids, starts, day), words)
        self.installations = Installations(ids, day, words)
        self.period, self.first = period, period.period.first if period else None
        self.lapses = Lapses(ids, self.first, day, words)

    def notes(self, dso_id: int) -> Iterator[Paragraph]:
        """Yield the notes that open the dossier. Build the chapters first: one note depends on the DSOs they name."""
        if self.evidence.dsos_named - {dso_id}:
            warning = say("This copy names stations of more than one DSO. A DSO prints its own copy without them.")
            yield Paragraph(self.words(warning), "warning")
        if self.first:
            yield Paragraph(
                self.words(say("Lapses and records from {first} to {last}.", first=self.first, last=self.day))
            )
        if self.day > today():
            yield Paragraph(self.words(say("As it will be on that day if no work is recorded before then.")), "quiet")
        elif self.day < today():
            yield Paragraph(self.words(say("As it was on that day: later facts are left out.")), "quiet")

    def of(self, station: Row, level: int) -> Iterator[Block]:
        code, words = station["station"], self.words
        assessment = self.assessments[code]
        if any(station[column.name] for column in _ABOUT):
            yield pairs(_ABOUT, station, words)
        yield _status(assessment, words)
        facts = self.fleet.history.stations[code]
        if why := reasons.scope(assessment.status, station["closed_on"], facts.volumes, self.day, facts.measured):
            yield Paragraph(words(why))
        if assessment.obligations:
            in_order = sorted(assessment.obligations, key=lambda each: each.due)
            yield self._table(cells.WORK.label, DUE.label, [self._obligation(code, each) for each in in_order])
        yield from self.lapses.of(code, level)
        if assessment.uncounted:
            yield Heading(words(say("Controls that do not count")), level)
            rows: list[list[Cell]] = [
                [
                    words.readable(control.serial),
                    words.value(control.date),
                    self._because(say("Does not count: {why}.", why=why), self.evidence.of_control(control)),
                ]
                for control, why in assessment.uncounted
            ]
            yield self._table(SERIAL.label, say("Date"), rows)
        if findings := (*assessment.findings, *assessment.gaps):
            yield Heading(words(say("Findings")), level)
            yield from (Paragraph(words(finding.message)) for finding in findings)
        yield from self.installations.of(code, level)
        if self.period:
            yield Heading(words(say("Records of the period")), level)
            yield self._records(sorted(self.period.at(code), key=itemgetter(0)))

    def _records(self, records: list[tuple[date, str, Row]]) -> Block:
        words, rows = self.words, list[list[Cell]]()
        for day, kind, record in records:
            what, *details = self.evidence.of_record(kind, record)
            rows.append([words.value(day), [Paragraph(what), *(Paragraph(line, "quiet") for line in details)]])
        if not rows:
            return Paragraph(words(say("Nothing is on record in this period.")))
        return Grid([words(say("Date")), words(say("Record"))], rows, shares=(14, 86))

    def _table(self, what: Message, when: Message, rows: list[list[Cell]]) -> Grid:
        return Grid([self.words(label) for label in (what, when, say("Reason and evidence"))], rows, shares=_SHARES)

    def _obligation(self, code: str, obligation: Obligation) -> list[Cell]:
        words, row = self.words, self.fleet.obligation_row(obligation)
        work = [Paragraph(cells.WORK.text(row, words))]
        if obligation.serial:
            work.append(Paragraph(words(say("{serial}, line {line}", serial=row["serial"], line=row["line"])), "quiet"))
        status = Paragraph(cells.DUE_STATUS.text(row, words), _TONES[obligation.status])
        evidence = self.evidence.of_obligation(code, obligation)
        return [work, [Paragraph(words.value(obligation.due)), status], self._because(obligation.reason, evidence)]

    def _because(self, reason: Message, evidence: list[str]) -> Cell:
        return [Paragraph(self.words(reason)), *(Paragraph(line, "quiet") for line in evidence)]
