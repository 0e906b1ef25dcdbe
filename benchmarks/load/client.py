"""The HTTP client of one user. Each request has its own connection, as behind a proxy."""

import json
import re
import time
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from http.cookies import SimpleCookie
from typing import Any
from urllib.parse import urlencode, urlsplit

from benchmarks.load.participants import Person

TIMEOUT = 60
_BOUNDARY = "citygate-load-test"
# This matches a station's code in a link, in JSON, or first on a line of CSV.
_STATION = re.compile(rb'(?:/stations/|"station":"|\n"?)(\d{5,})[/",;]')


@dataclass(frozen=True, slots=True)
class Exchange:
    """A timed request. Times are monotonic, `status` is 0 without an answer, and `problem` is empty if all was well."""

    kind: str
    start: float
    end: float
    status: int
    problem: str


class Failed(Exception):
    """The answer was not the expected one, so the person gives up what they were doing."""


@dataclass
class Client:
    address: str
    person: Person
    exchanges: list[Exchange] = field(default_factory=list)
    cookies: dict[str, str] = field(default_factory=dict)
    # Each station code that an answer held, with a path that gave it.
    stations_shown: dict[str, str] = field(default_factory=dict)

    def get(self, kind: str, path: str, expect: int = 200) -> bytes:
        return self._send(kind, "GET", path, expect)

    def post_form(self, kind: str, path: str, values: Mapping[str, str]) -> bytes:
        return self._send(kind, "POST", path, 302, urlencode(values).encode(), "application/x-www-form-urlencoded")

    def send_json(
        self, kind: str, path: str, values: Mapping[str, Any], method: str = "POST", expect: int = 201
    ) -> Any:
        body = json.dumps(values, default=str).encode()
        return json.loads(self._send(kind, method, path, expect, body, "application/json"))

    def upload(self, kind: str, name: str, data: bytes) -> None:
        head = f'--{_BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
        body = head.encode() + data + f"\r\n--{_BOUNDARY}--\r\n".encode()
        self._send(kind, "POST", "/api/v1/files/", 201, body, f"multipart/form-data; boundary={_BOUNDARY}")

    def _send(self, kind: str, method: str, path: str, expect: int, body: bytes | None = None, type: str = "") -> bytes:
        headers = self._credentials(path) | ({"Content-Type": type} if type else {})
        start, status, answer = time.monotonic(), 0, b""
        try:
            with closing(HTTPConnection(urlsplit(self.address).netloc, timeout=TIMEOUT)) as connection:
                connection.request(method, path, body, headers)
                response = connection.getresponse()
                answer, status = response.read(), response.status
        except (OSError, HTTPException) as error:
            problem = repr(error)
        else:
            for cookie in response.headers.get_all("Set-Cookie", []):
                self.cookies |= {name: morsel.coded_value for name, morsel in SimpleCookie(cookie).items()}
            problem = "" if status == expect else f"status {status} {answer[:400] if answer[:1] == b'{' else b''!r}"
        problem = problem and f"{method} {path} as {self.person.party} {self.person.role}: {problem}"
        self.exchanges.append(Exchange(kind, start, time.monotonic(), status, problem))
        if problem:
            raise Failed(problem)
        for code in _STATION.findall(answer) if status < 400 else ():
            self.stations_shown[code.decode()] = path
        return answer

    def _credentials(self, path: str) -> dict[str, str]:
        if path.startswith("/api/"):
            return {"Authorization": f"Bearer {self.person.token}"}
        cookies = {"sessionid": self.person.session} | self.cookies
        return {"Cookie": "; ".join(f"{name}={value}" for name, value in cookies.items())}
