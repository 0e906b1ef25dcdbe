"""A mail server and an SMS gateway that keep what they get."""

import email
import email.policy
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, NamedTuple
from urllib.parse import parse_qs, urlsplit

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import Envelope

from tools.stack.processes import free_port


class Received(NamedTuple):
    to: str
    subject: str
    text: str
    at: float  # by time.monotonic()


class Inbox:
    def __init__(self) -> None:
        self.mails: list[Received] = []
        self.texts: list[Received] = []
        texts = self.texts

        class Gateway(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                query = parse_qs(urlsplit(self.path).query)
                texts.append(Received(query["to"][0], "", query["text"][0], time.monotonic()))
                self.send_response(200)
                self.end_headers()

            do_POST = do_GET

            def log_message(self, *_arguments: Any) -> None:
                pass

        self._smtp = Controller(self, hostname="127.0.0.1", port=free_port(), ready_timeout=30)
        self._smtp.start()
        self._gateway = ThreadingHTTPServer(("127.0.0.1", 0), Gateway)
        threading.Thread(target=self._gateway.serve_forever, args=[0.1], daemon=True).start()
        self.settings = {
            "EMAIL_URL": f"smtp://127.0.0.1:{self._smtp.port}",
            "SMS_URL": f"http://127.0.0.1:{self._gateway.server_port}/?to={{to}}&text={{text}}",
        }

    async def handle_DATA(self, _server: Any, _session: Any, envelope: Envelope) -> str:
        mail = email.message_from_bytes(envelope.original_content or b"", policy=email.policy.default)
        text = body.get_content() if (body := mail.get_body()) else ""
        self.mails.extend(Received(to, str(mail["Subject"]), text, time.monotonic()) for to in envelope.rcpt_tos)
        return "250 OK"

    def close(self) -> None:
        self._smtp.stop()
        self._gateway.shutdown()
        self._gateway.server_close()
