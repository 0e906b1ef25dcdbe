"""The child process of `serve`: a solo worker with its scheduler in a thread, so that the two can share a memory broker."""

import os
import sys
import threading

from celery.beat import Service

from citygate.celery import app


def _leave_with_parent() -> None:
    """The parent holds this pipe open, and it closes however the parent ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def main() -> None:
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    worker = app.Worker(pool_cls="solo", quiet=True, redirect_stdouts=False, without_mingle=True, without_gossip=True)
    threading.Thread(target=Service(app, max_interval=5).start, daemon=True).start()
    worker.start()


if __name__ == "__main__":
    main()
