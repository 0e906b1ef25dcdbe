"""Parsing the settings from the environment. A wrong one is refused at start-up, not at the first incident."""

import re
from collections.abc import Mapping
from email.utils import parseaddr
from importlib.util import find_spec
from typing import Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlencode, urlsplit

from django.core.exceptions import ImproperlyConfigured

_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}
_WEB = ("http", "https")
# The lowest and highest value of each figure of planning. Only those with a float here may have decimals.
_PLANNING: dict[str, tuple[float, float]] = {
    "window_days": (0, 364),
    "spare_days": (0, 364),
    "check_minutes": (1, 1440),
    "test_minutes": (1, 1440),
    "day_minutes": (1, 1440),
    "detour": (1.0, 5.0),
    "speed_kmh": (1.0, 200.0),
}


def _split(name: str, url: str, schemes: Any, example: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        if parts.scheme in schemes and parts.hostname and parts.port != 0 and re.fullmatch(r"[!-~]+", url):
            return parts
    except ValueError:
        pass
    # The message leaves out the value, which may hold a password.
    raise ImproperlyConfigured(f"{name} is not an address such as {example}. Its schemes are: {', '.join(schemes)}.")


def portal_address(url: str) -> SplitResult:
    parts = _split("CITYGATE_URL", url.rstrip("/"), _WEB, "https://citygate.example.com")
    if parts.path or parts.query or parts.fragment or parts.username:
        raise ImproperlyConfigured("CITYGATE_URL takes a scheme, a host and a port, and nothing else.")
    return parts


def mail_server(url: str) -> dict[str, Any]:
    """Return Django's `EMAIL_*` settings for `EMAIL_URL`."""
    if not url:
        return {}
    parts = _split("EMAIL_URL", url, _MAIL_PORTS, "smtp://127.0.0.1:2525")
    return {
        "EMAIL_HOST": parts.hostname,
        "EMAIL_PORT": parts.port or _MAIL_PORTS[parts.scheme],
        "EMAIL_HOST_USER": unquote(parts.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(parts.password or ""),
        "EMAIL_USE_TLS": parts.scheme == "smtp+tls",
        "EMAIL_USE_SSL": parts.scheme == "smtp+ssl",
    }


def sender(address: str, host: str) -> str:
    if not address:
        return f"citygate <citygate@{host if re.fullmatch(r'[a-z0-9.-]*[a-z]', host) else 'localhost'}>"
    if not (address.isprintable() and re.fullmatch(r"[!-~]+@[!-~]+", parseaddr(address)[1])):
        raise ImproperlyConfigured("EMAIL_FROM is not an e-mail address.")
    return address


def gateway(url: str, body: str) -> str:
    if url:
        _split("SMS_URL", url, _WEB, "https://sms.example.com/send")
        if (body or "{" in url) and not all(name in url + body for name in ("{to}", "{text}")):
            raise ImproperlyConfigured("SMS_URL and SMS_BODY together must hold both {to} and {text}.")
    return url


def broker(url: str) -> str:
    """Return the broker URL for Celery.

    Celery would take one without a scheme for RabbitMQ's, and checks no certificate unless it is told to.
    """
    if url and "://" not in url:
        raise ImproperlyConfigured("REDIS_URL is not an address such as redis://127.0.0.1:6379/0.")
    return ";".join(map(_verified, url.split(";")))


def _verified(url: str) -> str:
    if not url.lower().startswith("rediss://"):
        return url
    address, _mark, query = url.partition("?")
    options = dict(parse_qsl(query))
    if options.setdefault("ssl_cert_reqs", "required") not in ("none", "CERT_NONE"):
        options.setdefault("ssl_check_hostname", "true")
    return f"{address}?{urlencode(options)}"


def bucket(url: str, region: str, access_key: str, secret_key: str) -> dict[str, str]:
    """Return the options for django-storages.

    Both keys are required, or boto3 would search the machine and its network for others.
    """
    parts = _split("CITYGATE_S3_URL", url, _WEB, "https://s3.example.com/bucket")
    path = re.fullmatch(r"/([A-Za-z0-9][\w.-]*)((?:/[\w-][\w.-]*)*)/?", parts.path)
    if not path or parts.query or parts.fragment or "@" in parts.netloc:
        raise ImproperlyConfigured("CITYGATE_S3_URL takes a server, a bucket and perhaps a folder, and nothing else.")
    if not (access_key and secret_key):
        raise ImproperlyConfigured("CITYGATE_S3_URL needs CITYGATE_S3_ACCESS_KEY and CITYGATE_S3_SECRET_KEY.")
    if not re.fullmatch(r"([A-Za-z0-9]+(-[A-Za-z0-9]+)*)?", region):
        raise ImproperlyConfigured("CITYGATE_S3_REGION is not a name such as eu-west-1.")
    if not (find_spec("storages") and find_spec("boto3")):
        raise ImproperlyConfigured("CITYGATE_S3_URL needs the s3 extra. In a clone: pip install '.[s3]'.")
    return {
        "endpoint_url": f"{parts.scheme}://{parts.netloc}",
        "bucket_name": path[1],
        "location": path[2].lstrip("/"),
        "region_name": region or "us-east-1",
        "access_key": access_key,
        "secret_key": secret_key,
    }


def tile_server(url: str, attribution: str, portal_scheme: str) -> dict[str, str]:
    """Return the map's tile server, if one is named. Its `origin` goes into the Content Security Policy."""
    if not url:
        return {}
    parts = _split("CITYGATE_MAP_TILES", url, _WEB, "https://tiles.example.com/{z}/{x}/{y}.png")
    if not re.fullmatch(r"[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*(:[0-9]+)?", parts.netloc):
        raise ImproperlyConfigured("CITYGATE_MAP_TILES takes one host by name or IPv4 address, without a user or {s}.")
    placeholders = set(re.findall(r"\{[^{}]*\}|[{}]", parts.path + parts.query)) - {"{r}"}
    if parts.fragment or placeholders not in ({"{z}", "{x}", "{y}"}, {"{z}", "{x}", "{-y}"}):
        raise ImproperlyConfigured("CITYGATE_MAP_TILES must hold {z}, {x} and {y} or {-y}, and besides those only {r}.")
    if (portal_scheme, parts.scheme) == ("https", "http"):
        raise ImproperlyConfigured(
            "CITYGATE_MAP_TILES must be https, as the portal is. Browsers would block the tiles."
        )
    if not attribution.strip():
        raise ImproperlyConfigured("CITYGATE_MAP_TILES needs CITYGATE_MAP_ATTRIBUTION, the credit for its maps.")
    return {"url": url, "origin": f"{parts.scheme}://{parts.netloc}", "attribution": attribution.strip()}


def positive(name: str, text: str) -> float:
    if not (re.fullmatch(r"[0-9]{1,4}(\.[0-9]+)?", text) and float(text)):
        raise ImproperlyConfigured(f"{name} takes a number above 0 and below 10000.")
    return float(text)


def days(name: str, text: str) -> tuple[int, ...]:
    if not re.fullmatch(r" *[0-9]{1,4}( *, *[0-9]{1,4})* *", text):
        raise ImproperlyConfigured(f"{name} takes numbers of days with commas between them, such as 60,30,7.")
    return tuple(map(int, text.split(",")))


def pattern(name: str, text: str) -> str:
    """Check that a setting is a regular expression, and one that does not match everything."""
    try:
        matches_anything = text and re.search(text, "") and re.search(text, "\0")
    except re.error as error:
        raise ImproperlyConfigured(f"{name} is not a regular expression: {error}.") from None
    if matches_anything:
        raise ImproperlyConfigured(f"{name} would match any answer.")
    return text


def planning(variables: Mapping[str, str]) -> dict[str, Any]:
    """Return the figures of planning that are set, under their names in `Rules`, which has the defaults."""
    figures = {}
    for figure, (lowest, highest) in _PLANNING.items():
        if text := variables.get(name := f"CITYGATE_PLAN_{figure.upper()}", "").strip():
            is_whole = isinstance(lowest, int)
            is_number = re.fullmatch(r"[0-9]{1,4}" + ("" if is_whole else r"(\.[0-9]+)?"), text)
            if not (is_number and lowest <= float(text) <= highest):
                kind = "a whole number" if is_whole else "a number"
                raise ImproperlyConfigured(f"{name} takes {kind} from {lowest:g} to {highest:g}.")
            figures[figure] = int(text) if is_whole else float(text)
    return figures
