"""Formats assessments for `citygate assess`: as a JSON document, as tables, or as text for a terminal. No Django."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from common.messages import Translator, say
from common.rough_dates import precision_of
from common.status import STATUSES
from compliance.labels import OBLIGATION_KINDS
from compliance.rules import Assessment, Finding, Status, compliance_rate
from formats.tables.writers import Output

_COLOURS = {Status.OVERDUE: "1;31", Status.INCOMPLETE: "35", Status.DUE_SOON: "33", Status.OK: "32"}


def percentage(rate: Fraction | None) -> Decimal | None:
    """Return the rate in percent, rounded down to one decimal so that 100% means every station."""
    return None if rate is None else Decimal(int(rate * 1000)).scaleb(-1)


def as_document(assessments: Sequence[Assessment], as_of: date, words: Translator) -> dict[str, Any]:
    def findings(own: Sequence[Finding]) -> list[dict[str, Any]]:
        return [{"code": each.code, "serial": each.serial, "message": words(each.message)} for each in own]

    counts, rate, in_doubt = _summary(assessments)
    return {
        "as_of": as_of.isoformat(),
        "compliance_percent": None if rate is None else str(rate),
        "stations_in_doubt": in_doubt,
        "counts": {status: counts[status] for status in Status},
        "stations": [
            {
                "station": each.station,
                "status": each.status,
                "findings": findings(each.findings),
                "gaps": findings(each.gaps),
                "obligations": [
                    {
                        "kind": obligation.kind,
                        "serial": obligation.serial,
                        "due": obligation.due.isoformat(),
                        "status": obligation.status,
                        "reason": words(obligation.reason),
                    }
                    for obligation in each.obligations
                ],
                "uncounted_controls": [
                    {
                        "serial": control.serial,
                        "date": control.date.isoformat(),
                        "date_precision": precision_of(control.date).value,
                        "kind": control.kind,
                        "reason": words(why),
                    }
                    for control, why in each.uncounted
                ],
            }
            for each in assessments
        ],
    }


def obligation_table(assessments: Sequence[Assessment], words: Translator) -> Output:
    """Return a table with a row per obligation, and one for each station that has none."""
    rows = []
    for each in assessments:
        findings = " ".join(words(finding.message) for finding in each.findings)
        due = [[own.kind, own.serial, own.due, own.status, words(own.reason)] for own in each.obligations]
        rows += [[each.station, each.status, *cells, findings] for cells in due or [[None] * 5]]
    header = ("station", "station_status", "kind", "serial", "due", "status", "reason", "findings")
    return Output("obligations", header, rows)


def finding_table(assessments: Sequence[Assessment], words: Translator) -> Output:
    rows = [
        [each.station, finding.code, finding.serial, words(finding.message)]
        for each in assessments
        for finding in (*each.findings, *each.gaps)
    ]
    return Output("findings", ("station", "code", "serial", "message"), rows)


def as_text(assessments: Sequence[Assessment], as_of: date, words: Translator, colour: bool) -> str:
    """Return text with the most pressing stations first and the totals last, where a terminal leaves them in view."""
    labels = {status: words(label) for status, label in STATUSES.items()}
    kinds = {kind: words(label) for kind, label in OBLIGATION_KINDS.items()}
    status_width, kind_width = max(map(len, labels.values())), max(map(len, kinds.values()))

    def painted(status: Status, width: int = 0) -> str:
        text = labels[status].ljust(width)
        return f"\x1b[{_COLOURS[status]}m{text}\x1b[0m" if colour and status in _COLOURS else text

    def lines(each: Assessment) -> Iterator[str]:
        yield f"{words(say('Station'))} {each.station}: {painted(each.status)}"
        for own in sorted(each.obligations, key=lambda obligation: obligation.due):
            kind = kinds[own.kind].ljust(kind_width)
            yield f"  {own.due}  {painted(own.status, status_width)}  {kind}  {own.serial or ''}".rstrip()
            yield f"{'':14}{words(own.reason)}"
        yield from (f"  ! {words(finding.message)}" for finding in each.findings)
        yield ""

    counts, rate, in_doubt = _summary(assessments)
    totals = say(
        "On {date}: compliance rate {rate}; stations with a meter in doubt: {count}.",
        date=as_of,
        rate="–" if rate is None else f"{rate}%",
        count=in_doubt,
    )
    ordered = sorted(assessments, key=lambda each: list(Status).index(each.status))
    per_status = ", ".join(f"{painted(status)}: {counts[status]}" for status in Status if counts[status])
    return "\n".join([*(line for each in ordered for line in lines(each)), words(totals), per_status, ""])


def _summary(assessments: Sequence[Assessment]) -> tuple[Counter[str], Decimal | None, int]:
    counts = Counter[str](each.status for each in assessments)
    return counts, percentage(compliance_rate(counts)), sum(each.in_doubt for each in assessments)
