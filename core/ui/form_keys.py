"""The hidden key in every POST form. It is new each time a page is made, and proves for whom that was."""

import secrets

from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.http import urlsafe_base64_decode, urlsafe_base64_encode

FIELD = "request_key"
_RANDOM, _OWNER = 16, 8


def new_key(user_id: int) -> str:
    return _signed(secrets.token_bytes(_RANDOM) + user_id.to_bytes(_OWNER))


def owner_of(key: str) -> int | None:
    """Return the user that a key was made for, or None if it is not ours or was made before signing in."""
    try:
        content = urlsafe_base64_decode(key)[: _RANDOM + _OWNER]
    except ValueError:
        return None
    return int.from_bytes(content[_RANDOM:]) or None if constant_time_compare(key, _signed(content)) else None


def _signed(content: bytes) -> str:
    return urlsafe_base64_encode(content + salted_hmac("form-key", content, algorithm="sha256").digest()[:18])
