from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from citygate.cli import REFUSED
from citygate.commands import options as shared_options
from citygate.commands.output import as_json, write
from common.faults import Refused, has_errors
from common.memory import without_cycle_collection
from common.messages import say
from common.text import tidy
from formats.decoding import encoding_of, is_binary
from formats.readings import UNIT_NAMES
from formats.readings.files import Inspector, Report, format_of
from formats.readings.summary import Summary, summarise
from formats.tables import limits
from formats.tables.sources import InputFile


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="FILE", help="a market file or an hourly table")
    parser.add_argument("--format", choices=("table", "json"), default="table")
    shared_options.add_decimal(parser)


@without_cycle_collection()
def run(options: Namespace) -> int:
    try:
        report = _examine(InputFile.from_path(options.path, limit=limits.BULK_BYTES), options.decimal)
    except Refused as refusal:
        report = Report(Summary(""), refusal.faults, refused=True)
    if options.format == "json":
        write(as_json(_document(report)))
    else:
        write("".join(line + "\n" for line in _lines(report)).encode())
    return REFUSED if report.refused else 0


def _examine(source: InputFile, decimal: str | None) -> Report:
    reader = format_of(source)
    if isinstance(reader, Inspector):
        return reader.inspect(source)
    if reader:
        readings = reader.read(source, decimal)
        return Report(summarise(readings), readings.faults, readings.refused)
    if not source.data.strip():
        raise Refused.because(say("The file is empty."))
    if not is_binary(source.data):
        encoding_of(source.name, source.data)  # an encoding that cannot be read is the likelier cause
    raise Refused.because(say("This is not a MIA message, an NPS export, a TOE file or an hourly table."))


def _document(report: Report) -> dict[str, Any]:
    summary = report.summary
    return {
        "type": summary.type or None,
        "refused": report.refused,
        "records": summary.records,
        "totals": {unit: f"{total:f}" for unit, total in summary.totals.items()},
        "first": summary.first and summary.first.isoformat(),
        "last": summary.last and summary.last.isoformat(),
        "faults": [
            {
                "level": fault.level,
                "code": fault.code,
                "line": fault.place.row,
                "sheet": tidy(fault.place.sheet),
                "column": tidy(fault.place.column),
                "message": tidy(str(fault.message)),
            }
            for fault in report.faults
        ],
    }


def _lines(report: Report) -> Iterator[str]:
    """Yield the report as text. The summary comes last, where a terminal leaves it in view."""
    for fault in report.faults:
        where = replace(fault.place, file="").describe()
        yield tidy(": ".join(filter(None, (f"{fault.level} {fault.code}".strip(), where, str(fault.message)))))
    if report.faults:
        yield ""

    summary = report.summary
    rows = [("Type", summary.type or "unknown")]
    if not report.refused:
        rows.append(("Records", f"{summary.records:,}"))
    for label, moment in (("First", summary.first), ("Last", summary.last)):
        if moment:
            rows.append((label, moment.isoformat(" ", "minutes")))
    names = {unit.value: name for unit, name in UNIT_NAMES.items()}
    width = max((len(f"{total:,f}") for total in summary.totals.values()), default=0)
    rows += [(f"Total {unit}", f"{total:>{width},f} {names[unit]}") for unit, total in summary.totals.items()]
    rows.append(("Result", _result(report)))
    yield from (f"{label:<11}{value}" for label, value in rows)


def _result(report: Report) -> str:
    if report.refused:
        return "refused"
    if has_errors(report.faults):
        return "read, except what the errors refuse"
    return "read, with warnings" if any(fault.level == "warning" for fault in report.faults) else "read"
