from argparse import ArgumentParser, Namespace
from pathlib import Path

from citygate.commands.output import print_faults, tell, write
from citygate.commands.progress import showing_progress
from common import progress
from common.dates import today
from common.faults import Fault, Place, Refused
from common.messages import say
from common.progress import Step
from compliance.register.mapping.checks import faults_in
from compliance.register.mapping.document import Mapping, as_bytes
from compliance.register.mapping.drafts import make_draft
from compliance.register.mapping.fitting import fit, tidied
from compliance.register.reading import source_at
from compliance.register.recognition import is_header, sheets_to_read
from compliance.register.records import Register
from formats.tables.sources import read_sheets


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("path", type=Path, metavar="PATH", help="a workbook, a CSV file, or a folder or .zip of them")
    parser.add_argument("--mapping", type=Path, metavar="FILE", help="an earlier mapping, to keep what still fits")
    parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")


def run(options: Namespace) -> int:
    if options.output and options.output.resolve() == options.path.resolve():
        raise Refused.because(say("The result would replace the register itself. Choose another file."))
    with showing_progress(options.path.name):
        source = source_at(options.path)
        sheets, faults = read_sheets(source, is_header)
        if not (sheets := sheets_to_read(sheets, faults)):
            raise Refused([*faults, Fault(say("The file has no data rows."), Place(source.name))])
        progress.begin(Step.CHECKING)
        earlier = Mapping.from_path(options.mapping) if options.mapping else Mapping([])
        mapping = make_draft(fit(earlier, tidied(sheets)[0], source.name)[0], [], Register(), today()).mapping
    write(as_bytes(mapping.to_json()), options.output)

    print_faults(faults)
    for sheet in mapping.sheets:
        tell(f"{sheet.sheet}: {sheet.table or 'skipped'}")
        for column in (each for each in sheet.columns if each.guess or each.unit):
            parts = column.means or "skipped", column.field_type, column.line and f"line {column.line}", column.unit
            tell(f"  guess: “{column.header}” is {', '.join(filter(None, (*parts, str(column.year or ''))))}")
    for fault in faults_in(mapping):
        tell(": ".join(filter(None, ("open", fault.place.describe(), str(fault.message)))))
    tell("Check the guesses and fill in what is open. Then give the mapping to `assess` or `load` with --mapping.")
    return 0
