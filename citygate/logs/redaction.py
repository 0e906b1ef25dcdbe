"""Removing secrets from a text: known ones by their value, and the others by a pattern."""

import os
import re
from base64 import b64encode
from collections.abc import Iterable, Iterator, Set
from typing import Any
from urllib.parse import unquote

HIDDEN = "[hidden]"
_SHORTEST = 4
_SECRET_NAME = re.compile(r"SECRET|TOKEN|PASSWORD|AUTHORIZATION|_KEY(_ID)?$", re.IGNORECASE)
_CREDENTIALS = re.compile(r"://([^:/]*):(.+)@")
_SECRET_PARAMETER = re.compile(r"""(?:key|secret|token|pass|pwd|auth)\w*"?\s*[=:]\s*"?([^&"\s{]+)""", re.IGNORECASE)
# In each, what follows the group is hidden.
_PATTERNS = [
    re.compile(pattern, re.DOTALL)
    for pattern in (
        # PostgreSQL quotes rows and statements after its first line, and a value that it cannot read in it.
        r"((?:\n|\\n)(?:DETAIL|CONTEXT|QUERY|LINE \d+): ).*",
        r'((?:invalid input [\w ]{1,60}|out of range|malformed \w+ literal): )".*',
        r'(\bvalue )"[^\n]{0,200}"(?= is out of range)',
        r"(://)[^\s/]+(?=@)",
        r"(?<=\S)(\?)[\w%][^\s'\"]*",
        r"(/a/)[\w-]+",
        r"(/calendar/)[\w-]{20,}",
        r"(\bcg_)[\w-]{20,}",
        r"(\b(?:Bearer|Basic) )[\w.~+/=-]{8,}",
        r"(?i)((?:password|secret|token)=)(?:'[^']*'|\S+)",
    )
]


def hide(text: str, secrets: Set[str]) -> str:
    # The patterns go first, because hiding a password such as "token" would stop a pattern from matching.
    for pattern in _PATTERNS:
        text = pattern.sub(rf"\1{HIDDEN}", text)
    for secret in sorted(secrets, key=len, reverse=True):
        text = text.replace(secret, HIDDEN)
    return text


def secrets_in_settings() -> set[str]:
    """Return the secrets in the environment, including those that a library reads itself, such as PGPASSWORD."""
    from citygate import secret_settings

    variables = {**os.environ, **secret_settings.read()}
    return _spellings(secret for name, value in variables.items() for secret in _in_variable(name, value))


def _in_variable(name: str, value: str) -> Iterator[str]:
    if _SECRET_NAME.search(name):
        yield value.strip().rpartition(" ")[2] if name.endswith("AUTHORIZATION") else value
    elif name.endswith("_URL") or name == "SMS_BODY":
        yield from _SECRET_PARAMETER.findall(_CREDENTIALS.sub("", value))
        if name.startswith("SMS_"):  # a gateway may take its key anywhere, under any name
            yield from re.findall(r"[\w-]{20,}", value)
        if credentials := _CREDENTIALS.search(value):
            yield credentials[2]
            yield b64encode(os.fsencode(unquote(f"{credentials[1]}:{credentials[2]}"))).decode()


def secrets_in_request(request: Any) -> set[str]:
    """Return the secrets in a request, without reading a body that the view has not read."""
    form = vars(request).get("_post", {})
    typed = (form[name] for name in form if _SECRET_NAME.search(name) or (name == "code" and form[name].isdigit()))
    in_path = request.resolver_match.kwargs.get("secret", "") if request.resolver_match else ""
    token = request.META.get("HTTP_AUTHORIZATION", "").rpartition(" ")[2]
    return _spellings([*typed, in_path, token, request.COOKIES.get("sessionid", "")])


def _spellings(secrets: Iterable[str]) -> set[str]:
    """Return each secret as given, URL-decoded, and as `repr` shows it."""
    plain = {each for secret in secrets for each in (secret, unquote(secret)) if len(each) >= _SHORTEST}
    return plain | {repr(each)[1:-1] for each in plain}
