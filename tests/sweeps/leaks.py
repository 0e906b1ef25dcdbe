"""Reading an answer as its receiver could, and the database as a whole."""

import io
import re
import zipfile
from itertools import compress

from django.apps import apps
from django.db import connection

from citygate import settings
from core.scope import unscoped
from tests.compliance.documents import reading

# Tokens, digests and fractions of seconds: they differ on each request, and could spell anything.
_RANDOM = re.compile(r"[\w-]{40,}|(?<=:\d\d)\.\d{6}")
# Its names and serials, and 90201: its station, and an amount in any language's digit grouping.
_ZUID = re.compile(r"zuid|90201|90[\s,.]201(?!\d)")


def project_models():
    own = {name for name in settings.INSTALLED_APPS if not name.startswith(("django.", "rest_framework", "drf_"))}
    return [model for model in apps.get_models() if model._meta.app_config.name in own]


def _models_with_rows():
    """Most tables are empty in most tests, and one query finds that far sooner than one for each."""
    models, quote = project_models(), connection.ops.quote_name
    with connection.cursor() as cursor:
        cursor.execute("SELECT " + ", ".join(f"EXISTS (SELECT 1 FROM {quote(each._meta.db_table)})" for each in models))
        return list(compress(models, cursor.fetchone()))


def everything_stored():
    """Apart from when a token was last used, and what was downloaded."""
    stored = {model._meta.label: [] for model in project_models()}
    with unscoped():
        stored |= {model._meta.label: list(model.objects.order_by("pk").values()) for model in _models_with_rows()}
    for token in stored["accounts.Token"]:
        del token["used_at"]
    stored["parties.AuditEntry"] = [each for each in stored["parties.AuditEntry"] if each["action"] != "download"]
    return stored


def _readable(content):
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = [name for name in archive.namelist() if not name.startswith("docProps")]
            return b"".join(name.encode() + b" " + _readable(archive.read(name)) for name in names)
    if b"startxref" in content:
        return " ".join([reading.text_of(content), *reading.addresses_of(content)]).encode()
    return content


def text_of(response):
    content = _readable(response.getvalue())
    headers = " ".join(response.get(name, "") for name in ("Location", "Content-Disposition"))
    return _RANDOM.sub("", headers + content.decode(errors="replace"))


def of_zuid(response, *echoed):
    """What the answer holds of ZUID's, apart from what the request itself said."""
    text = text_of(response)
    for each in (response.request["PATH_INFO"], *echoed):
        text = text.replace(each, "") if mentions_of_zuid(each) else text
    return mentions_of_zuid(text)


def mentions_of_zuid(text):
    return [text[max(found.start() - 40, 0) : found.end() + 40] for found in _ZUID.finditer(text.lower())]
