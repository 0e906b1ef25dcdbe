"""Digests that tell one request from another without storing its content."""

import hashlib
import json
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest
from django.utils.crypto import salted_hmac
from django.utils.datastructures import MultiValueDict

from core.ui.refilling import Typed

# The URL parameter and form field that name the unsent form to put back.
UNSENT = "unsent"


def digest(*parts: Any) -> str:
    plain = [dict(each.lists()) if isinstance(each, MultiValueDict) else each for each in parts]
    return salted_hmac(
        "request-digest", json.dumps(plain, sort_keys=True, default=_of_file), algorithm="sha256"
    ).hexdigest()


def typed_in(request: HttpRequest) -> Typed:
    return {name: values for name, values in request.POST.lists() if name not in ("csrfmiddlewaretoken", UNSENT)}


def address_of(request: HttpRequest) -> str:
    query = request.GET.copy()
    query.pop(UNSENT, None)
    return request.get_full_path().partition("?")[0] + (f"?{query.urlencode()}" if query else "")


def of_form(request: HttpRequest) -> str:
    """Return a digest of the posted form, so that an edited form counts as a new request.

    The digest includes the form's random key, which is not stored. So it is no help in guessing a password.
    """
    return digest(address_of(request), typed_in(request), request.FILES)


def _of_file(file: UploadedFile) -> tuple[str | None, str]:
    content = hashlib.sha256()
    for chunk in file.chunks():
        content.update(chunk)
    file.seek(0)
    return file.name, content.hexdigest()
