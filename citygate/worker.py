"""The child process of `serve`: a solo worker with its scheduler in a thread, so both can use a memory broker."""

import os
import sys
import threading
import warnings

from celery.beat import Scheduler, Service
from celery.exceptions import SecurityWarning

from citygate.celery import app


def _leave_with_parent() -> None:
    """The parent holds this pipe open, and it closes however the parent ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def main() -> None:
    warnings.simplefilter("ignore", SecurityWarning)  # its advice, --uid, is not an option of `serve`
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    worker = app.Worker(pool_cls="solo", quiet=True, redirect_stdouts=False, without_mingle=True, without_gossip=True)
    # This scheduler keeps nothing on disk: the database knows what is left to do.
    scheduler = Service(app, max_interval=5, scheduler_cls=Scheduler)
    threading.Thread(target=scheduler.start, daemon=True).start()
    worker.start()


if __name__ == "__main__":
    main()
