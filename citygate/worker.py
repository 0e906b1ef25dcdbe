"""A solo worker and the scheduler. As a child of `serve` they share a process, so both can use a memory broker."""

import os
import socket
import sys
import threading
import warnings
from typing import Any

from celery.beat import Scheduler, Service
from celery.exceptions import SecurityWarning

from citygate.celery import app
from core.exchange.worker_process import exit_with_parent


def worker_for(queue: str) -> Any:
    """Return a worker for a queue. It runs one task at a time in this process, so a kill leaves no pool behind."""
    warnings.simplefilter("ignore", SecurityWarning)  # its advice, --uid, is not an option of ours
    alone: dict[str, Any] = {"without_mingle": True, "without_gossip": True, "without_heartbeat": True}
    name = f"{queue}-{os.getpid()}@{socket.gethostname()}"
    return app.Worker(hostname=name, pool_cls="solo", queues=[queue], quiet=True, redirect_stdouts=False, **alone)


def scheduler() -> Service:
    """Return the scheduler. It keeps nothing on disk, because the database knows what is left to do."""
    return Service(app, max_interval=5, scheduler_cls=Scheduler)


def _schedule(service: Service) -> None:
    """Run the scheduler, and end the process if it fails. The parent then starts the worker and scheduler again."""
    try:
        service.start()
    except Exception:
        sys.excepthook(*sys.exc_info())
    os._exit(1)


def main(queue: str) -> None:
    exit_with_parent()
    schedule, routes = app.conf.beat_schedule, app.conf.task_routes
    for name in [name for name in schedule if routes[name]["queue"] != queue]:
        del schedule[name]
    worker = worker_for(queue)
    threading.Thread(target=_schedule, args=[scheduler()], daemon=True).start()
    worker.start()


if __name__ == "__main__":
    main(sys.argv[1])
