import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

from citygate import environment
from citygate.commands import options as shared_options
from citygate.commands.output import as_json, print_faults, write
from citygate.commands.progress import showing_progress
from common import progress
from common.faults import Refused
from common.messages import LANGUAGES, Translator, say, verbatim
from common.progress import Step
from compliance.planning.solver import solve
from compliance.planning.solver.crew_table import read_people
from compliance.planning.solver.from_register import series_checks_due, site_of
from compliance.planning.solver.limits import check_period
from compliance.planning.solver.problem import Problem, Rules
from compliance.planning.solver.report import Report
from compliance.planning.solver.slips import slips_in_crew
from compliance.register import read_register
from formats.tables.sources import InputFile
from formats.tables.writers import to_csv, to_xlsx


def add_arguments(parser: ArgumentParser) -> None:
    day = shared_options.a_date
    parser.add_argument("path", type=Path, metavar="PATH", help="a register file, as for `assess`")
    about = "a table with person, latitude and longitude, and optionally regions and absences"
    parser.add_argument("--crew", type=Path, required=True, metavar="FILE", help=about)
    parser.add_argument("--from", dest="first", type=day, required=True, metavar="DATE", help="the first day to plan")
    about = "the last day to plan, by which the checks fall due"
    parser.add_argument("--until", dest="last", type=day, required=True, metavar="DATE", help=about)
    parser.add_argument("--as-of", type=day, metavar="DATE", help="the day of the register's state; default: --from")
    shared_options.add_result(parser)
    parser.add_argument("--language", choices=LANGUAGES, default="en", help="of causes and remarks")
    shared_options.add_decimal(parser)
    shared_options.add_mapping(parser)


def run(options: Namespace) -> int:
    first, last, as_of = options.first, options.last, options.as_of or options.first
    kind, words, rules = shared_options.result_format(options), Translator(options.language), _rules()
    if options.output and options.output.resolve() == options.crew.resolve():
        raise Refused.because(say("The result would replace a file of the input. Choose another file."))
    check_period(first, last)

    with showing_progress(options.path.name):
        people, warnings = read_people(InputFile.from_path(options.crew), first, last, options.decimal)
        register = read_register(options.path, as_of=as_of, decimal=options.decimal, mapping=options.mapping)
        tasks, unknown = series_checks_due(register.facts, as_of, last, rules, register.stations)
        sites = {station["station"]: site_of(station) for station in register.stations}
        problem = Problem(tasks, sites, people, first, last, rules=rules)
        solution = solve(problem, lambda percent: progress.begin(Step.PLANNING, 100, percent))
        progress.begin(Step.WRITING)
        names = {station["station"]: station["name"] or "" for station in register.stations}
        data = _written(Report(problem, solution, names, words), kind)
    print_faults([*warnings, *register.warnings, *unknown, *slips_in_crew(problem)], words)
    write(data, options.output)
    return 0


def _rules() -> Rules:
    try:
        return Rules(**environment.planning(os.environ))
    except ImproperlyConfigured as error:
        raise Refused.because(verbatim(str(error))) from None


def _written(report: Report, kind: str) -> bytes:
    if kind == "json":
        return as_json(report.as_document())
    if kind == "csv":
        return to_csv(report.as_one_table())
    return to_xlsx(report.as_tables()) if kind == "xlsx" else report.as_text().encode()
