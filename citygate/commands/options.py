"""Options that several commands have."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import date
from pathlib import Path

from common.dates import iso_date
from common.faults import BadValue, Refused
from common.messages import say
from formats.tables.months import typed_month

FORMATS = ("table", "json", "csv", "xlsx")


def a_date(text: str) -> date:
    try:
        return iso_date(text)
    except BadValue as error:
        raise ArgumentTypeError(str(error.message)) from None


def a_month(text: str) -> date:
    try:
        return typed_month(text)
    except BadValue as error:
        raise ArgumentTypeError(str(error.message)) from None


def add_decimal(parser: ArgumentParser) -> None:
    about = "the decimal mark, where the file does not tell how to read a number such as 812.345"
    parser.add_argument("--decimal", choices=("point", "comma"), help=about)


def add_mapping(parser: ArgumentParser) -> None:
    about = "says what the columns of a register file mean: from the portal, or from `citygate map`"
    parser.add_argument("--mapping", type=Path, metavar="FILE", help=about)


def add_result(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=FORMATS, help="default: by the name of the output file, or else table")
    parser.add_argument("--output", type=Path, metavar="FILE", help="default: standard output")


def result_format(options: Namespace) -> str:
    """Return the output format, and refuse an output that cannot be used. It is for commands with `add_result`."""
    output = options.output
    suffix = output.suffix.lower().lstrip(".") if output else ""
    kind: str = options.format or (suffix if suffix in FORMATS else "table")
    if kind == "xlsx" and not output and sys.stdout.isatty():
        raise Refused.because(say("A workbook needs a file: add --output FILE."))
    if output and output.resolve() == options.path.resolve():
        raise Refused.because(say("The result would replace a file of the input. Choose another file."))
    return kind


def add_person(parser: ArgumentParser) -> None:
    parser.add_argument("email", metavar="EMAIL")
    parser.add_argument("--name", required=True)
    parser.add_argument("--mobile", required=True, help="such as +32470123456")


def add_bind(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--bind", type=_address, default="127.0.0.1:8000", metavar="HOST:PORT", help="default: %(default)s"
    )


def _address(text: str) -> tuple[str, int]:
    host, _colon, port = text.rpartition(":")
    if not (port.isascii() and port.isdigit() and len(port) < 6 and int(port) < 65536):
        raise ArgumentTypeError(f"“{text}” is not an address. Write it as 127.0.0.1:8000.")
    return host.strip("[]") or "127.0.0.1", int(port)
