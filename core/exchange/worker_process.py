"""Runs the waiting files' jobs in a process that ends when they are done.

The `jobs` worker starts it. So a long load holds up no other task, a crash ends no worker, and the memory comes back.
"""

import os
import subprocess
import sys
import threading

import django

from common.resources import ROOT

_running: list[subprocess.Popen[bytes]] = []


def is_running() -> bool:
    if _running and _running[0].poll() is not None:
        _running.pop().communicate()
    return bool(_running)


def start() -> None:
    # A worker that runs from a checkout need not have been started in it.
    paths = filter(None, (str(ROOT), os.environ.get("PYTHONPATH")))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    _running.append(subprocess.Popen([sys.executable, "-m", __name__], stdin=subprocess.PIPE, env=environment))


def exit_with_parent() -> None:
    """End this process when its standard input closes, which happens however the parent ends."""

    def wait() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    exit_with_parent()
    django.setup()
    from core.exchange.background import run_waiting_jobs

    run_waiting_jobs()
