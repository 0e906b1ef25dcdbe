from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from citygate.commands import options as shared_options
from citygate.commands.output import print_faults, write
from common.faults import Place, Refused
from common.memory import without_cycle_collection
from common.messages import say
from formats.tables import limits
from formats.tables.months import iso_month
from formats.tables.sources import InputFile
from formats.tables.writers import to_csv, to_xlsx
from market.reconciliation.columns import PRICES, RNINFO
from market.reconciliation.files import documents, tables
from market.reconciliation.rules.messages import RsInfo
from market.reconciliation.rules.rninfo import build
from market.reconciliation.rules.rsinfo import make_rsinfo


def add_arguments(parser: ArgumentParser) -> None:
    about = "a workbook, or a folder or .zip of CSV files, with the tables rninfo and prices"
    parser.add_argument("path", type=Path, metavar="PATH", help=about)
    parser.add_argument(
        "--month", type=shared_options.a_month, required=True, help="the last of the 17, such as 2026-06"
    )
    shared_options.add_result(parser)
    shared_options.add_decimal(parser)


@without_cycle_collection()
def run(options: Namespace) -> int:
    kind, source = shared_options.result_format(options), InputFile.from_path(options.path, limits.BULK_BYTES)
    (energy, prices), warnings = tables.rows_of(source, (RNINFO, PRICES), options.decimal)
    read = {(options.path / rows[0].place().file).resolve() for rows in (energy, prices)}
    if options.output and options.output.resolve() in read:
        raise Refused.because(say("The result would replace a file of the input. Choose another file."))
    print_faults(warnings)
    messages = map(build, tables.rninfo_drafts(energy, options.month))
    sheet = prices[0].layout.sheet
    result = make_rsinfo(messages, options.month, tables.prices_from(prices), place=Place(sheet.file, sheet.name))
    write(_written(result, kind), options.output)
    return 0


def _written(result: Sequence[RsInfo], kind: str) -> bytes:
    if kind == "json":
        shippers = (
            {"shipper": each.header.receiver, "months": documents.line_documents(each.lines)} for each in result
        )
        return documents.as_file("rsinfo", shippers)
    if kind == "table":
        return "\n".join(_lines(result)).encode()
    table = tables.rsinfo_table(result)
    return to_csv(table) if kind == "csv" else to_xlsx([table])


def _lines(result: Sequence[RsInfo]) -> Iterator[str]:
    """Yield the result as text. The totals come last, where a terminal leaves them in view."""
    for each in result:
        yield f"Shipper {each.header.receiver}"
        yield f"  {'month':<7} {'delta (MJ)':>15} {'price (EUR/MJ)':>15} {'amount (EUR)':>17}"
        for line in each.lines:
            yield f"  {iso_month(line.month)} {line.delta:>15} {line.price:>15f} {line.amount:>17f}"
        yield ""
    for each in result:
        total = sum(line.amount for line in each.lines)
        verb = "pays" if total > 0 else "receives"
        yield f"{each.header.receiver} " + (f"{verb} {abs(total)} EUR." if total else "neither pays nor receives.")
    yield ""
