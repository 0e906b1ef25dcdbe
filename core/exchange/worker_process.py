"""Runs long jobs, such as those of the waiting files, in a process that ends when they are done.

The `jobs` worker starts it. So a long load holds up no other task, a crash ends no worker, and the memory comes back.
"""

import os
import subprocess
import sys
import threading

import django
from django.utils.module_loading import import_string

from common.resources import ROOT

_running: dict[str, subprocess.Popen[bytes]] = {}


def is_running(function: str) -> bool:
    if function in _running and _running[function].poll() is not None:
        _running.pop(function).communicate()
    return function in _running


def start(function: str) -> None:
    """Call the function at this dotted path in a process of its own."""
    # A worker that runs from a checkout need not have been started in it.
    paths = filter(None, (str(ROOT), os.environ.get("PYTHONPATH")))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    command = [sys.executable, "-m", __name__, function]
    _running[function] = subprocess.Popen(command, stdin=subprocess.PIPE, env=environment)


def exit_with_parent() -> None:
    """End this process when its standard input closes, which happens however the parent ends."""

    def wait() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    exit_with_parent()
    django.setup()
    import_string(sys.argv[1])()
