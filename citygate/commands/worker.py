from argparse import ArgumentParser, Namespace

from citygate.commands.startup import prepare_for_children, require_migrated, require_redis, set_up


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("queue", choices=("delivery", "jobs"), help="messages and escalation, or all other work")
    parser.epilog = "Run at least one for each queue. For more workers, run the command more than once."


def run(options: Namespace) -> int:
    set_up()
    require_redis()
    require_migrated()
    prepare_for_children()
    from citygate.worker import worker_for

    worker = worker_for(options.queue)
    worker.start()
    return int(worker.exitcode or 0)
