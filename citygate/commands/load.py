from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from django.db import transaction

from citygate.cli import REFUSED
from citygate.commands import options as shared
from citygate.commands.output import as_json, print_faults, write
from citygate.commands.startup import database
from common.faults import Refused
from common.memory import without_cycle_collection
from common.messages import PLAIN
from formats.tables.sources import Source


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths", type=Path, nargs="+", metavar="PATH", help="each is stored whole or not at all, in this order"
    )
    parser.add_argument("--dry-run", action="store_true", help="show what would change, and store nothing")
    parser.add_argument("--format", choices=("table", "json"), default="table")
    shared.add_decimal(parser)


@without_cycle_collection()
def run(options: Namespace) -> int:
    with database():
        if options.dry_run and len(options.paths) > 1:
            # A file may build on the one before it, so those are written, and then rolled back.
            with transaction.atomic():
                files = [_load(path, options, pretend=True) for path in options.paths]
                transaction.set_rollback(True)
        else:
            files = [_load(path, options) for path in options.paths]
    if options.format == "json":
        write(as_json({"dry_run": options.dry_run, "files": files}))
    else:
        write("".join(line + "\n" for file in files for line in _lines(file)).encode())
    return REFUSED if any(file["status"] == "refused" for file in files) else 0


def _load(path: Path, options: Namespace, pretend: bool = False) -> dict[str, Any]:
    from exchange import reports, services
    from exchange.models import FileStatus

    try:
        source = Source.from_path(path)
        if options.dry_run:
            examination = services.examine(source, options.decimal)
            kind, status, report = examination.type, examination.status(loading=False), examination.report(loading=True)
            if pretend and status == FileStatus.PREVIEWED:
                examination.batch.commit()
        else:
            file = services.receive(source, options.decimal, load=True)
            kind, status, report = file.type, file.status, file.report
    except Refused as refusal:
        kind, status, report = None, FileStatus.REFUSED, reports.make_report(0, refusal.faults, [], for_preview=False)
    print_faults(reports.faults_of(report))
    return {"name": str(path), "type": kind, "status": str(status), "report": reports.for_programs(report, PLAIN)}


def _lines(file: dict[str, Any]) -> list[str]:
    from parties.audit.reading import subject_name

    report = file["report"]
    outcome = {
        "refused": f"refused, and nothing is stored. Errors: {report['errors']}.",
        "unchanged": f"nothing new in {report['rows']} rows.",
        "previewed": f"{report['rows']} rows read. Nothing is stored; loading would do this:",
        "loaded": f"{report['rows']} rows loaded.",
    }
    lines = [f"{file['name']}: {outcome[file['status']]}"]
    for count in report["counts"]:
        lines.append(
            f"  {subject_name(count['type'], plural=True)}: {count['added']} added, {count['changed']} changed"
        )
        for edit in report["edits"]:
            if (edit["type"], edit["action"]) == (count["type"], "change"):
                changes = (f"{name} {_shown(old)} → {_shown(new)}" for name, (old, new) in edit["changes"].items())
                lines.append(f"    {edit['label']}: {'; '.join(changes)}")
    return lines


def _shown(value: object) -> str:
    return "(empty)" if value is None else ("yes" if value else "no") if isinstance(value, bool) else str(value)
