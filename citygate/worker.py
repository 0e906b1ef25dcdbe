"""A child of `serve`: a solo worker for one queue, with a scheduler in a thread, so both can use a memory broker."""

import os
import sys
import threading
import warnings
from typing import Any

from celery.beat import Scheduler, Service
from celery.exceptions import SecurityWarning

from citygate.celery import app
from exchange.loader import leave_with_parent


def _schedule(scheduler: Service) -> None:
    """A worker without its scheduler would sit idle. The parent starts both again."""
    try:
        scheduler.start()
    except Exception:
        sys.excepthook(*sys.exc_info())
    os._exit(1)


def main(queue: str) -> None:
    warnings.simplefilter("ignore", SecurityWarning)  # its advice, --uid, is not an option of `serve`
    leave_with_parent()
    schedule, routes = app.conf.beat_schedule, app.conf.task_routes
    for name in [name for name in schedule if routes[name]["queue"] != queue]:
        del schedule[name]
    alone: dict[str, Any] = {"without_mingle": True, "without_gossip": True, "without_heartbeat": True}
    worker = app.Worker(pool_cls="solo", queues=[queue], quiet=True, redirect_stdouts=False, **alone)
    # This scheduler keeps nothing on disk: the database knows what is left to do.
    scheduler = Service(app, max_interval=5, scheduler_cls=Scheduler)
    threading.Thread(target=_schedule, args=[scheduler], daemon=True).start()
    worker.start()


if __name__ == "__main__":
    main(sys.argv[1])
