"""A real mail server and a real SMS gateway on this machine's loopback."""

import asyncio
import email
import email.policy
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class MailServer:
    """`answers` holds an SMTP answer by recipient. While `hangs`, it takes a message but does not say so."""

    def __init__(self):
        self.port, self.mails, self.answers, self.hangs, self.delay = free_port(), [], {}, False, 0
        self.url, self._controller = f"smtp://127.0.0.1:{self.port}", None

    def start(self, **options):
        self._controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=30, **options)
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
            self._controller = None

    def to(self, address):
        return [mail for mail in self.mails if address in mail.recipients]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.answers:
            envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        mail.recipients, mail.text, mail.arrived = envelope.rcpt_tos, mail.get_body().get_content(), time.monotonic()
        self.mails.append(mail)
        await asyncio.sleep(self.delay)
        while self.hangs:
            await asyncio.sleep(0.02)
        return "250 OK"


class Gateway(ThreadingHTTPServer):
    """It answers with `status`, or that in `statuses` for a number, and only while `answering` is set."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url, self.requests, self.status = f"http://127.0.0.1:{self.server_port}", [], 200
        self.statuses, self.answering = {}, threading.Event()
        self.answering.set()
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        self.answering.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append(self)
        self.server.answering.wait()
        own = (status for number, status in self.server.statuses.items() if number.encode() in self.body)
        self.send_response(next(own, self.server.status))
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(b"You said: " + self.body)

    do_GET = do_POST

    def log_message(self, *arguments):
        pass
