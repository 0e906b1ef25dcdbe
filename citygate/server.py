"""gunicorn, set up for `citygate web`. It reads no configuration of its own."""

import os
import socket
from typing import Any
from wsgiref.types import WSGIApplication

from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from citygate.metrics import processes

THREADS = 8


class _Logger(Logger):  # type: ignore[misc]
    """Leaves gunicorn's messages to the logging that the settings describe."""

    def setup(self, cfg: Any) -> None:
        level = self.error_log.level
        super().setup(cfg)
        self.error_log.handlers.clear()
        self.error_log.setLevel(level)
        self.error_log.propagate = True


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, application: WSGIApplication, listener: socket.socket, workers: int, greeting: str) -> None:
        self._application = application
        self._options = {
            "bind": f"fd://{listener.detach()}",
            "workers": workers,
            "worker_class": "gthread",
            "threads": THREADS,
            "preload_app": True,
            # This catches a process that hangs as a whole. A long request, such as a large PDF, is not timed.
            "timeout": 120,
            "graceful_timeout": 60,
            # Longer than a proxy keeps an idle connection, so that it never sends on one that is closing.
            "keepalive": 75,
            "limit_request_line": 8190,
            # Django decides by CITYGATE_URL whether to believe the proxy's headers.
            "forwarded_allow_ips": "",
            "control_socket_disable": True,
            # Each process touches a file here to show that it lives. A slow or full disk must not stop that.
            "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
            "logger_class": _Logger,
            "when_ready": lambda _master: print(greeting, flush=True),
            "child_exit": lambda _master, worker: processes.forget(worker.pid),
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIApplication:
        return self._application
