"""Reading a request's whole body before Django sees it. waitress does that for `serve`, but gunicorn does not.

Django would read a chunked body as empty, and one that broke off as a shorter form.
"""

import logging
from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from typing import IO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from formats.tables import limits

logger = logging.getLogger(__name__)

# Room above the limit for files, so that a file somewhat over it gets the portal's own message.
MOST_BYTES = 2 * limits.BULK_BYTES
_TOO_LARGE = "413 Content Too Large", f"The request is larger than {MOST_BYTES // limits.MIB} MiB."
_CUT_SHORT = "400 Bad Request", "The request was cut short. Nothing was saved."
_NO_ROOM = "503 Service Unavailable", "The server has no room for this request. Nothing was saved."


def with_buffered_body(application: WSGIApplication) -> WSGIApplication:
    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with SpooledTemporaryFile(limits.MIB) as body:
            if refusal := _buffer_body(environ, body):
                start_response(refusal[0], [("Content-Type", "text/plain")])
                return [f"{refusal[1]}\n".encode()]
            return application(environ, start_response)

    return wrapped


def _buffer_body(environ: WSGIEnvironment, body: IO[bytes]) -> tuple[str, str] | None:
    announced, size = int(environ.get("CONTENT_LENGTH") or 0), 0
    while max(announced, size) <= MOST_BYTES:
        try:
            part = environ["wsgi.input"].read(limits.MIB // 4)
        except OSError:
            return _CUT_SHORT
        if not part:
            body.seek(0)
            environ |= {"wsgi.input": body, "CONTENT_LENGTH": str(size)}
            return _CUT_SHORT if size < announced else None
        size += len(part)
        try:
            body.write(part)
            body.flush()
        except OSError as error:
            logger.error("A request could not be taken in: %s", error)
            return _NO_ROOM
    return _TOO_LARGE
