"""Which record an obligation runs from, and what the dossier says of it."""

from collections.abc import Iterator, Sequence
from datetime import date

from common.messages import Message, Translator, say
from compliance import rules
from compliance.columns import CONTROLS, SERIES_CHECKS, TECHNIQUES
from compliance.columns.instruments import INSTRUMENT_TESTS
from compliance.documents.records import Records
from compliance.models import ReportState
from compliance.records.series_report import about_deviation
from compliance.rules import Obligation, ObligationKind, Outcome
from compliance.rules.history import History
from compliance.rules.terms import term_from
from core.ui.cells import ListColumn
from core.ui.documents import pairs
from core.ui.i18n import display_value
from core.ui.rows import Row
from stations.columns import METER_DETAILS, PLACEMENT_REMARK

_ELSEWHERE = say("The record of this was made for another DSO. The TSO’s copy of this dossier shows it.")
_DISPUTED = say("The other party disputes this record.")
_METER = [ListColumn.of(column) for column in METER_DETAILS]
_CONTROL = [
    ListColumn.of(CONTROLS[name])
    for name in (
        "outcome",
        "bench",
        "accredited",
        "accreditation",
        "standard",
        "parts_replaced",
        "certificate",
        "technique",
        "remark",
    )
]
_RECOGNITION = [ListColumn.of(TECHNIQUES[name]) for name in ("accuracy", "tso_recognised_on", "dso_recognised_on")]
_CHECK = (
    ListColumn("deviation_percent", say("Deviation (%)")),
    *(ListColumn.of(SERIES_CHECKS[name]) for name in ("verdict", "reference", "remark")),
)
_TEST = [ListColumn.of(INSTRUMENT_TESTS[name]) for name in ("verdict", "certificate")]


class Evidence:
    """Describes the records behind obligations and controls, as lines of text.

    `history` holds every DSO's facts, so it only picks the record. What is printed comes from `records`, which are in
    the viewer's scope. `dsos_named` gathers the DSOs whose stations the lines have named so far.
    """

    def __init__(self, history: History, records: Records, words: Translator) -> None:
        self.history, self.records, self.words = history, records, words
        self.dsos_named: set[int] = set()

    def of_obligation(self, station: str, obligation: Obligation) -> list[str]:
        if obligation.start_serial is None:
            lines = self._series_start(station, obligation.start)
        elif obligation.kind == ObligationKind.CORRECTIVE:
            lines = self._failure(obligation.start_serial, obligation.start)
        else:
            series = self.history.stations[station].on(self.history.as_of, "series")
            lines = self._term(obligation.start_serial, obligation.start, series)
        return list(lines) or [self.words(_ELSEWHERE)]

    def of_control(self, fact: rules.Control) -> list[str]:
        control = self.records.control(fact)
        return list(self._control(control)) if control else []

    def of_record(self, kind: str, record: Row) -> list[str]:
        """Describe one of `PeriodRecords`."""
        match kind:
            case "series_check":
                return list(self._check(record))
            case "control":
                return list(self._control(record))
            case "installed_on":
                return [self._placement(record)]
            case "removed_on":
                serial, line = record["serial"], record["line"]
                return [self.words(say("Meter {serial} was removed from line {line}", serial=serial, line=line))]
        what = say("Test of instrument {serial} on {date}", serial=record["instrument"], date=record["date"])
        return [self._line(what, (_TEST, record)), *self._documents(record)]

    def _term(self, serial: str, start: date, series: bool) -> Iterator[str]:
        term = term_from(self.history, serial, series, start)
        assert term is not None
        placements = self.records.placements_of[serial]
        if term.control:
            yield from self.of_control(term.control)
        elif term.from_year_built:
            yield self._line(
                say("Meter {serial}, first placement date not known", serial=serial), (_METER, placements[0])
            )
        else:
            yield from (self._placement(placement) for placement in placements if placement["installed_on"] == start)

    def _failure(self, serial: str, day: date) -> Iterator[str]:
        for control in self.records.controls_of[serial]:
            if (control["date"], control["outcome"]) == (day, Outcome.FAIL):
                yield from self._control(control)
        for check in self.records.checks_on[day]:
            if check["verdict"] == Outcome.FAIL and serial in (check["serial_a"], check["serial_b"]):
                yield from self._check(check)

    def _series_start(self, station: str, day: date) -> Iterator[str]:
        for check in self.records.checks_on[day]:
            if check["station"] == station:
                yield from self._check(check)
        for change in self.records.changes.at[station]:
            if change["series"] and change["from"] == day:
                yield self.words(say("Change of {date}: the station has a series set-up", date=day))
        placements = self.records.placements_at[station]
        older_lines = {placement["line"] for placement in placements if (placement["installed_on"] or date.min) < day}
        for placement in placements:
            if placement["installed_on"] == day and placement["line"] not in older_lines:
                yield self._placement(placement)

    def _placement(self, placement: Row) -> str:
        self.dsos_named.add(placement["current_dso_id"])
        what = say(
            "Placement of meter {serial} on {date}, station {station}, line {line}",
            serial=placement["serial"],
            date=placement["installed_on"],
            station=placement["station"],
            line=placement["line"],
        )
        line = self._line(what, ([*_METER, ListColumn.of(PLACEMENT_REMARK)], placement))
        return f"{line}\n{self.words(_DISPUTED)}" if placement["id"] in self.records.disputed_placements else line

    def _control(self, control: Row) -> Iterator[str]:
        kind = ListColumn.of(CONTROLS["kind"]).text(control, self.words)
        what = say("{kind} of meter {serial} on {date}", kind=kind, serial=control["serial"], date=control["date"])
        recognition = self.records.recognition(control)
        yield self._line(what, (_CONTROL, control), *([(_RECOGNITION, recognition)] if recognition else []))
        yield from self._documents(control)

    def _check(self, check: Row) -> Iterator[str]:
        self.dsos_named.add(check["current_dso_id"])
        what = say("Series check of {date} at station {station}", date=check["date"], station=check["station"])
        yield self._line(what, (_CHECK, check))
        if check["deviation"] is not None:
            yield self.words(about_deviation(check))
        elif check["volume_a"] is None:
            yield self.words(say("Its readings are not on record."))
        else:
            yield " · ".join(self.words(_reading(check, side)) for side in "ab")
        if check["declared"]:
            yield self.words(say("Declared by the DSO, and not yet confirmed by the TSO."))
            if check["verdict"] == Outcome.PASS:
                yield self.words(say("This pass counts only once the TSO confirms it."))
        yield from self._documents(check)

    def _documents(self, record: Row) -> Iterator[str]:
        if record["disputed"]:
            yield self.words(_DISPUTED)
        if report := record["report"]:
            signed = say(
                "Report version {number}, signed by {signer} on {moment}",
                number=report["number"],
                signer=report["signer"],
                moment=display_value(report["issued_at"], self.words),
            )
            yield f"{self.words(signed)} · {ReportState(report['state']).label}\n{_hash(report)}"
        for attachment in record["attachments"]:
            yield f"{self.words(say('Attachment {name}', name=attachment['name']))}\n{_hash(attachment)}"

    def _line(self, what: Message, *details: tuple[Sequence[ListColumn], Row]) -> str:
        filled = (pair for columns, row in details for pair in pairs(columns, row, self.words).pairs)
        parts = [what, *(say("{label}: {value}", label=label, value=value) for label, value in filled)]
        return " · ".join(map(self.words, parts))


def _reading(check: Row, side: str) -> Message:
    line, serial, volume = (check[f"{name}_{side}"] for name in ("line", "serial", "volume"))
    return say("Line {line}, meter {serial}: {volume} m³(n)", line=line, serial=serial, volume=volume)


def _hash(row: Row) -> str:
    return f"SHA-256 {row['sha256']}"
