import os
import signal
import socket
import subprocess
import sys
import threading
from argparse import ArgumentParser, Namespace

from django.conf import settings
from waitress.server import create_server

from citygate import request_body
from citygate.commands import options as shared_options
from citygate.commands.output import tell
from citygate.commands.startup import database, prepare_for_children
from common.faults import Refused
from common.messages import say

_RESTART_SECONDS = 2


def add_arguments(parser: ArgumentParser) -> None:
    shared_options.add_bind(parser)


def run(options: Namespace) -> int:
    listener, address = listen(*options.bind)
    with database():
        tell(f"The data is in {settings.HOME}.")
    serve(listener, address)
    return 0


def listen(host: str, port: int) -> tuple[socket.socket, str]:
    """Open a socket, and return it with its address.

    Links in messages use that address unless another is set, so call this before the settings are read.
    """
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        message = say(
            "{address} cannot be used: {cause}. Choose another with --bind.", address=f"{host}:{port}", cause=str(error)
        )
        raise Refused.because(message) from None
    name = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{name}:{listener.getsockname()[1]}"
    os.environ["CITYGATE_URL"] = os.environ.get("CITYGATE_URL") or address
    return listener, address


def allow_host(address: str) -> None:
    settings.ALLOWED_HOSTS.append(address.removeprefix("http://").rpartition(":")[0])


def serve(listener: socket.socket, address: str, greeting: str = "") -> None:
    """Run the portal and its workers until Ctrl-C or SIGTERM."""
    from citygate.wsgi import application
    from core.notifications import heartbeat

    allow_host(address)
    server = create_server(
        application,
        sockets=[listener],
        threads=8,
        max_request_body_size=request_body.MOST_BYTES,
        clear_untrusted_proxy_headers=not settings.BEHIND_TLS,
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    prepare_for_children()
    workers = [Worker(queue) for queue in settings.QUEUES]
    try:
        for worker in workers:
            heartbeat.beat(worker.queue)  # so that a worker that is still starting is not reported as down
            worker.start()
        print(f"citygate is at {address}/ (Ctrl-C stops it){greeting}", flush=True)
        server.run()
    finally:
        for worker in workers:
            worker.stopping.set()
        for worker in filter(Worker.is_alive, workers):
            worker.join(10)


class Worker(threading.Thread):
    """Keeps one `citygate.worker` process running."""

    def __init__(self, queue: str) -> None:
        super().__init__(daemon=True)
        self.queue = queue
        self.stopping = threading.Event()

    def run(self) -> None:
        while not self.stopping.is_set():
            with subprocess.Popen(
                [sys.executable, "-m", "citygate.worker", self.queue],
                stdin=subprocess.PIPE,
                stdout=sys.stderr,
                start_new_session=True,  # Ctrl-C is for this process, which then ends the child
            ) as child:
                while child.poll() is None and not self.stopping.wait(1):
                    pass
            if not self.stopping.is_set():
                tell(f"The {self.queue} worker stopped with status {child.returncode}, and is started again.")
                self.stopping.wait(_RESTART_SECONDS)
