"""A program with a token, or a person with a browser."""

import json
import urllib.request
from http.client import HTTPException
from http.cookiejar import CookieJar
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlencode

from django.core.files.base import ContentFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart


class Answer(NamedTuple):
    status: int | None  # None if the connection broke
    text: str = ""
    url: str = ""

    @property
    def json(self):
        return json.loads(self.text)


class Caller:
    def __init__(self, address, token=None):
        self._address, self._cookies = address, CookieJar()
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self._cookies)
        )

    def ask(self, path, body=None, headers=None):
        request = urllib.request.Request(self._address + path, body, self._headers | (headers or {}))
        try:
            response = self._opener.open(request, timeout=90)
        except HTTPError as error:
            response = error
        except (OSError, HTTPException):
            return Answer(None)
        with response:
            return Answer(response.status, response.read().decode(), response.url.removeprefix(self._address))

    def submit(self, path, **fields):
        token = next(cookie.value for cookie in self._cookies if cookie.name == "csrftoken")
        return self.ask(path, urlencode(fields | {"csrfmiddlewaretoken": token}).encode())

    def get(self, route):
        return self.ask(f"/api/v1/{route}").json

    def post(self, route, values, headers=None):
        headers = {"Content-Type": "application/json", **(headers or {})}
        return self.ask(f"/api/v1/{route}", json.dumps(values).encode(), headers)

    def upload(self, name, data):
        body = encode_multipart(BOUNDARY, {"file": ContentFile(data, name)})
        return self.ask("/api/v1/files/", body, {"Content-Type": MULTIPART_CONTENT})
