import signal
from argparse import ArgumentParser, Namespace

from citygate.commands.startup import require_redis, set_up


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "Run one for the whole installation."


def run(options: Namespace) -> int:
    set_up()
    require_redis()
    from citygate.worker import scheduler

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    scheduler().start()
    return 0
