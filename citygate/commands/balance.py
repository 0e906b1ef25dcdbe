from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from citygate.commands import options as shared_options
from citygate.commands.output import print_faults, write
from common.faults import Fault, Refused
from common.memory import without_cycle_collection
from common.messages import say
from formats.balance.reading import Gos, read_tables
from formats.balance.writing import WRITERS, Result, iso
from formats.tables.sources import TABLE_SUFFIXES
from market.calculations.balance import Balance, hourly_balance


def add_arguments(parser: ArgumentParser) -> None:
    about = "a workbook, or a folder or .zip of CSV files, with the tables infeed, metered and portfolio"
    parser.add_argument("path", type=Path, metavar="PATH", help=about)
    shared_options.add_result(parser)
    shared_options.add_decimal(parser)


@without_cycle_collection()
def run(options: Namespace) -> int:
    kind, output = shared_options.result_format(options), options.output
    if output and output.suffix.lower() in TABLE_SUFFIXES and output.resolve().parent == options.path.resolve():
        raise Refused.because(say("In that folder, the result would be read as input. Choose another one."))

    tables, warnings = read_tables(options.path, options.decimal)
    results = []
    for gos in tables:
        balance = hourly_balance(gos.infeed, gos.production, gos.metered, gos.volumes)
        warnings += _warnings(gos, balance)
        results.append(Result(gos, balance.allocated, balance.residues))
    print_faults(warnings)
    write(WRITERS[kind](results), output)
    return 0


def _warnings(gos: Gos, balance: Balance) -> Iterator[Fault]:
    if len(hours := np.flatnonzero(balance.rlp0 < 0)):
        message = say(
            "{gos}: RLP0 is negative, as more is metered than came in. Hours: {count}, from {start} on.",
            gos=gos.name,
            count=len(hours),
            start=iso(gos.starts[hours[0]]),
        )
        yield Fault(message, level="warning")
    if len(hours := np.flatnonzero(balance.residues)):
        message = say(
            "{gos} has no portfolio, so its RLP0 stays as a residue. Hours: {count}.", gos=gos.name, count=len(hours)
        )
        yield Fault(message, level="warning")
