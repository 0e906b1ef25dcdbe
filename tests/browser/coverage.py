"""A relay between a browser and the live server, with which a test takes the coverage away.

Playwright's own offline mode is not enough: it cannot lose an answer, and a browser starts without it.
"""

import select
import socket
import threading
from contextlib import suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer


class Coverage(ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, server):
        super().__init__(("127.0.0.1", 0), _Connection)
        self.portal = server.thread.host, server.thread.port
        self.url = f"http://localhost:{self.server_address[1]}"
        self.is_on, self.loses_answers, self.answers_lost = True, False, 0
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def close(self):
        self.is_on = False
        self.shutdown()
        self.server_close()


class _Connection(BaseRequestHandler):
    def handle(self):
        coverage, browser, is_an_entry = self.server, self.request, False
        with suppress(OSError), socket.create_connection(coverage.portal) as portal:
            while coverage.is_on:
                for source in select.select([browser, portal], [], [], 0.05)[0]:
                    if not (data := source.recv(65536)) or not coverage.is_on:
                        return
                    if source is portal and is_an_entry and coverage.loses_answers:
                        coverage.answers_lost += 1
                        return
                    if data.startswith((b"GET /", b"POST /")):
                        is_an_entry = data.startswith(b"POST /my-day/entries/")
                    (portal if source is browser else browser).sendall(data)
