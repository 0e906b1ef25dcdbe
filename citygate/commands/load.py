import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any

from django.db import transaction

from citygate.cli import REFUSED
from citygate.commands import options as shared_options
from citygate.commands.output import as_json, changes_in_words, print_faults, tell, write
from citygate.commands.progress import showing_progress
from citygate.commands.startup import database
from common.faults import Refused
from common.memory import without_cycle_collection
from common.messages import PLAIN, say
from common.questions import ANSWER, CHOICES
from compliance.register.mapping.document import Mapping
from core.exchange.instructions import Instructions
from formats.tables import limits
from formats.tables.rest import write_rest
from formats.tables.sources import InputFile


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths", type=Path, nargs="+", metavar="PATH", help="each is stored whole or not at all, in this order"
    )
    parser.add_argument("--dry-run", action="store_true", help="show what would change, and store nothing")
    parser.add_argument("--format", choices=("table", "json"), default="table")
    about = "answers a question about a file; a choice without a key answers all others that offer it. Repeatable"
    parser.add_argument("--answer", type=_answer, action="append", default=[], metavar="[KEY=]CHOICE", help=about)
    shared_options.add_decimal(parser)
    shared_options.add_mapping(parser)
    about = "load a register file's sound stations, and write the others to this workbook with their faults marked"
    parser.add_argument("--rest", type=Path, metavar="FILE", help=about)


def _answer(text: str) -> str:
    if not ANSWER.fullmatch(text):
        raise ArgumentTypeError(f"“{text}” is not an answer. Write KEY=CHOICE, or one of: {', '.join(CHOICES)}.")
    return text


@without_cycle_collection()
def run(options: Namespace) -> int:
    if options.rest and (len(options.paths) > 1 or options.rest.resolve() == options.paths[0].resolve()):
        raise Refused.because(say("With --rest, load one file, and write the rest to another."))
    mapping = Mapping.from_path(options.mapping).to_json() if options.mapping else None
    options.instructions = Instructions(mapping, sound_only=bool(options.rest))
    with database():
        from core.exchange import background

        if not options.dry_run:
            background.clear_abandoned()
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
    return REFUSED if any(file["status"] in ("refused", "waiting") for file in files) else 0


def _load(path: Path, options: Namespace, pretend: bool = False) -> dict[str, Any]:
    from compliance.register.reading import compressed
    from core.exchange import reports
    from core.exchange.importers import BatchImporter, importer_for

    try:
        source = InputFile.from_path(path, limits.BULK_BYTES)
        if path.is_dir() and len(source.data) > limits.FILE_BYTES and isinstance(importer_for(source), BatchImporter):
            source = compressed(source)
        if options.dry_run:
            with showing_progress(source.name):
                outcome = _dry_run(source, options, pretend)
        else:
            outcome = _store(source, options)
    except Refused as refusal:
        outcome = {"type": None, "status": "refused", "report": reports.make_report(0, refusal.faults, [], False)}
    print_faults(reports.faults_of(outcome["report"]))
    for question in (each for each in reports.questions_of(outcome["report"]) if each.answer is None):
        tell(f"question: {question.place.describe()}: {question.message}")
        for choice, label in question.choices.items():
            tell(f"  --answer {question.key}={choice}: {label}")
    if "rest" in outcome["report"]:
        write(write_rest(outcome["report"]["rest"], PLAIN), options.rest)
    if outcome.get("refused_parts"):
        tell(
            f"warning: {path}: not all of this file is accepted. {reports.refused_in_words(outcome['refused_parts'])}."
        )
    return {
        "id": outcome.get("id"),
        "name": str(path),
        "type": outcome["type"],
        "status": str(outcome["status"]),
        "partial": bool(outcome.get("refused_parts")),
        "refused_parts": outcome.get("refused_parts", 0),
        "same_as": first.pk if (first := outcome.get("same_as")) else None,
        "report": reports.report_json(outcome["report"], PLAIN),
    }


def _dry_run(source: InputFile, options: Namespace, pretend: bool) -> dict[str, Any]:
    from core.exchange import loading, services
    from core.exchange.importers import BulkImporter, importer_for

    if isinstance(importer := importer_for(source), BulkImporter):
        return loading.dry_run(importer, source, options.decimal)
    examination = services.examine(importer, source, options.decimal, options.answer, instructions=options.instructions)
    outcome = examination.outcome(loading=True) | {"status": examination.status(loading=False)}
    if pretend and outcome["status"] == "previewed":
        examination.batch.commit()
    return outcome


def _store(source: InputFile, options: Namespace) -> dict[str, Any]:
    from core.exchange import background, loading, services

    with showing_progress(source.name):
        file = services.receive(
            source, options.decimal, load=True, answers=options.answer, instructions=options.instructions
        )
    if file.same_as and file.same_as.is_busy:
        tell(f"{source.name}: waiting for an earlier load of the same file to end.")
    # If the earlier load was killed, its lease runs out and this one takes over.
    while file.is_busy or (file.same_as and file.same_as.is_busy):
        time.sleep(0.5)
        background.run_waiting_jobs(sha256=file.sha256, party=None)
        file.refresh_from_db()
    if loading.awaits_follow_up(file):
        tell(f"{source.name}: annual volumes, series runs and flags follow once `citygate serve` or a worker runs.")
    return {name: getattr(file, name) for name in ("id", "type", "status", "report", "refused_parts", "same_as")}


def _lines(file: dict[str, Any]) -> list[str]:
    from core.audit.display import subject_name
    from core.exchange.reports import refused_in_words

    report = file["report"]
    outcome = {
        "refused": f"refused, and nothing is stored. Errors: {report['errors']}.",
        "unchanged": f"nothing new in {report['rows']} rows.",
        "previewed": f"{report['rows']} rows read. Nothing is stored; loading would do this:",
        "loaded": f"{report['rows']} rows loaded.",
        "waiting": f"nothing is stored until its questions have an --answer. Open: {report['open_questions']}.",
    }
    if file["partial"]:
        outcome["loaded"] = f"loaded only IN PART. Rows loaded: {report['rows']}."
        outcome["previewed"] = f"can be loaded only IN PART. {outcome['previewed']}"
        outcome["unchanged"] = f"accepted only IN PART, with {outcome['unchanged']}"
    repeat = f"nothing new: the same file was loaded before{', and only IN PART' if file['partial'] else ''}."
    told = repeat if file["same_as"] else outcome[file["status"]]
    lines = [f"{file['name']}: {told}"]
    if file["status"] == "loaded":
        lines.append(f"  File id: {file['id']}")
    if file["refused_parts"]:
        lines.append(f"  {refused_in_words(file['refused_parts'])}")
    lines += (f"  {each['label']}: {each['value']}" for each in report["summary"])
    for count in report["counts"]:
        lines.append(
            f"  {subject_name(count['type'], plural=True)}: {count['added']} added, {count['changed']} changed"
        )
        for edit in report["edits"]:
            if (edit["type"], edit["action"]) == (count["type"], "change"):
                lines.append(f"    {edit['label']}: {changes_in_words(edit['changes'])}")
    return lines
