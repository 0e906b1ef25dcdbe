"""What tells one request from another, without keeping any of it."""

import hashlib
import json
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest
from django.utils.crypto import salted_hmac
from django.utils.datastructures import MultiValueDict

from core.ui.refilling import Typed

# In an address and in a form, it names the unsent form that is put back.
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
    """The hidden key counts with all else, so an edited form is a new request.

    That key is random and is stored nowhere beside it, so this digest is no help in guessing a password.
    """
    return digest(address_of(request), typed_in(request), request.FILES)


def _of_file(file: UploadedFile) -> tuple[str | None, str]:
    content = hashlib.sha256()
    for chunk in file.chunks():
        content.update(chunk)
    file.seek(0)
    return file.name, content.hexdigest()
