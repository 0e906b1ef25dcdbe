"""`citygate COMMAND`. A command's module is imported only when it is asked for: `assess` never loads Django."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from common.faults import Refused

COMMANDS = {
    "assess": "Say what is due in a register file. Needs no database and stores nothing.",
    "map": "Propose what the columns of a department’s own workbook mean. Needs no database.",
    "plan": "Give the series checks of a register file their days and technicians. Needs no database.",
    "load": "Store files in the register.",
    "undo": "Take back what a loaded file has stored.",
    "export": "Write the register to a workbook, or to a folder of CSV files.",
    "inspect": "Summarise a market file and list its faults. Needs no database and stores nothing.",
    "balance": "Share each hour’s infeed among the shippers, from tables. Needs no database.",
    "toe": "Write a month’s transfer-of-energy files, from a table. Needs no database.",
    "reconcile": "Work out what each shipper pays or receives, from tables. Needs no database.",
    "setup": "Give a new installation its TSO and its first admin.",
    "adduser": "Create a user.",
    "changepassword": "Unlock a user, with a new, generated password.",
    "serve": "Run the portal, the worker and the scheduler.",
    "web": "Run the portal alone, in several processes, for production.",
    "worker": "Run one worker for a queue on Redis, for production.",
    "beat": "Run the scheduler on Redis, for production.",
    "demo": "Run the portal on a fictional fleet.",
    "remind": "Make the day’s digests, and deliver what is waiting.",
    "verify": "Check the audit chain, files, signed reports, due dates and cost statements.",
    "backup": "Write one archive of all data and files, while the portal is in use.",
    "restore": "Fill an empty installation from an archive.",
}
REFUSED = 2


def main(arguments: Sequence[str] | None = None) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start threads that nothing here uses
    name, *rest = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    try:
        status = _run(name, rest)
        sys.stdout.flush()
    except Refused as refusal:
        from citygate.commands.output import print_faults

        print_faults(refusal.faults)
        return REFUSED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    return status


def _run(name: str, arguments: list[str]) -> int:
    if name in ("-h", "--help", "help") and not arguments:
        print(_overview())
        return 0
    if name == "--version":
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(version("citygate"))
        except PackageNotFoundError:
            print("not installed: run from a checkout")
        return 0
    if name == "help" and arguments[0] in COMMANDS:
        name, arguments = arguments[0], ["--help"]
    if name not in COMMANDS:
        from citygate.commands.startup import run_django_command

        return run_django_command(name, arguments)
    command = import_module(f"citygate.commands.{name}")
    parser = argparse.ArgumentParser(f"citygate {name}", description=COMMANDS[name])
    command.add_arguments(parser)
    status: int = command.run(parser.parse_args(arguments))
    return status


def _overview() -> str:
    lines = "\n".join(f"  {name:<16}{about}" for name, about in COMMANDS.items())
    return (
        f"usage: citygate COMMAND [OPTIONS]\n\n{lines}\n\n"
        "`citygate COMMAND --help` tells more. Django's own commands, such as migrate and check, work too."
    )
