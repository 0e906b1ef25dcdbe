import gc
import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from importlib import import_module

from django.conf import settings

from citygate.commands import options as shared_options
from citygate.commands.serve import allow_host, listen
from citygate.commands.startup import require_migrated, set_up
from citygate.request_body import with_buffered_body
from common.faults import Refused
from common.messages import say

_MOST_WORKERS = 64


def add_arguments(parser: ArgumentParser) -> None:
    shared_options.add_bind(parser)
    about = "the number of processes. Default: one per core, from 2 to 4"
    parser.add_argument("--workers", type=_count, default=min(max(os.cpu_count() or 2, 2), 4), metavar="N", help=about)


def _count(text: str) -> int:
    if text not in map(str, range(1, _MOST_WORKERS + 1)):
        raise ArgumentTypeError(f"“{text}” is not a number from 1 to {_MOST_WORKERS}.")
    return int(text)


def run(options: Namespace) -> int:
    if os.name == "nt":
        raise Refused.because(say("This command does not run on Windows. Use `citygate serve`."))
    from citygate.metrics import processes

    listener, address = listen(*options.bind)
    processes.prepare()
    set_up()
    require_migrated()
    allow_host(address)
    from citygate.server import Server
    from citygate.wsgi import application

    # Load the URLs before the fork, so that the processes share that memory and a new one is ready at once.
    import_module(settings.ROOT_URLCONF)
    gc.freeze()
    Server(with_buffered_body(application), listener, options.workers, f"citygate is at {address}/").run()
    return 0
