import sys
from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path

from citygate.commands import options as shared_options
from citygate.commands.output import as_json, print_faults, write
from citygate.commands.progress import showing_progress
from common import progress
from common.dates import today
from common.faults import Refused
from common.memory import without_cycle_collection
from common.messages import LANGUAGES, Translator, say
from common.progress import Step
from compliance import assess_output
from compliance.register import read_register
from compliance.rules import Assessment, assess
from formats.tables.writers import to_csv, to_xlsx


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "path", type=Path, metavar="PATH", help="a workbook, a flat list, or a folder or .zip of CSV files"
    )
    parser.add_argument("--as-of", type=shared_options.a_date, metavar="DATE", help="default: today")
    shared_options.add_result(parser)
    parser.add_argument("--language", choices=LANGUAGES, default="en", help="of reasons and findings")
    shared_options.add_decimal(parser)
    shared_options.add_mapping(parser)


@without_cycle_collection()
def run(options: Namespace) -> int:
    as_of, words, output = options.as_of or today(), Translator(options.language), options.output
    suffix = output.suffix.lower().lstrip(".") if output else ""
    kind = options.format or (suffix if suffix in shared_options.FORMATS else "table")
    if kind == "xlsx" and not output and sys.stdout.isatty():
        raise Refused.because(say("A workbook needs a file: add --output FILE."))
    if output and output.resolve() == options.path.resolve():
        raise Refused.because(say("The result would replace the register itself. Choose another file."))

    with showing_progress(options.path.name):
        register = read_register(options.path, as_of=as_of, decimal=options.decimal, mapping=options.mapping)
        progress.begin(Step.ASSESSING)
        assessments = assess(register.facts, as_of)
        progress.begin(Step.WRITING)
        data = _written(assessments, kind, as_of, words, colour=not output and sys.stdout.isatty())
    print_faults(register.warnings, words)
    write(data, output)
    return 0


def _written(assessments: list[Assessment], kind: str, as_of: date, words: Translator, colour: bool) -> bytes:
    if kind == "json":
        return as_json(assess_output.as_document(assessments, as_of, words))
    if kind == "csv":
        return to_csv(assess_output.obligation_table(assessments, words))
    if kind == "xlsx":
        return to_xlsx(
            [assess_output.obligation_table(assessments, words), assess_output.finding_table(assessments, words)]
        )
    return assess_output.as_text(assessments, as_of, words, colour=colour).encode()
