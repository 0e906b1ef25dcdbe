"""Encrypting the secrets in an archive. Its rows hold placeholders, and its vault holds the real values.

The vault's key comes from the installation's secret key, which is in no archive.
"""

import json
import re
import secrets
from base64 import urlsafe_b64encode
from collections.abc import Sequence
from typing import Any

from cryptography.fernet import Fernet, InvalidToken
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt
from django.conf import settings
from django.db import connection
from django.urls import reverse

from core.notifications.emails import link
from core.notifications.models import Purpose

USERS, MESSAGES = "accounts_user", "notifications_outgoing"
COLUMNS = {USERS: "authenticator", MESSAGES: "body"}
_STAND_IN = "encrypted"


class Vault:
    def __init__(self) -> None:
        self._values: dict[str, list[tuple[int, str]]] = {table: [] for table in COLUMNS}

    def take_from(self, table: str, columns: Sequence[str], values: Sequence[Any]) -> list[Any]:
        """Move a row's secret into the vault, and return the row without it."""
        row, column = dict(zip(columns, values, strict=True)), COLUMNS[table]
        if row[column] and (table == USERS or row["secret_until"]):
            self._values[table].append((row["id"], row[column]))
            row[column] = _STAND_IN if table == USERS else _without_secret(row)
        return list(row.values())

    def encrypted(self) -> str:
        """Return the vault encrypted, as `SALT:TOKEN`, or "" if it is empty."""
        if not any(self._values.values()):
            return ""
        salt = secrets.token_hex(16)
        return f"{salt}:{_cipher(salt).encrypt(json.dumps(self._values).encode()).decode()}"


def restore_secrets(encrypted: str) -> bool:
    """Write the secrets into the rows just loaded. Return False if this installation has another secret key."""
    if not encrypted:
        return True
    salt, _colon, token = encrypted.partition(":")
    try:
        values = json.loads(_cipher(salt).decrypt(token))
    except InvalidToken:
        return False
    with connection.cursor() as cursor:
        for table, column in COLUMNS.items():
            rows = [(value, pk) for pk, value in values[table]]
            cursor.executemany(f"UPDATE {table} SET {column} = %s WHERE id = %s", rows)
    return True


def _without_secret(message: dict[str, Any]) -> str:
    """Return a message's body without its secret. An alert must still be sent, so only its link is replaced."""
    if message["purpose"] != Purpose.INCIDENT:
        return ""
    return re.sub(r"https?://\S+", lambda _found: link(reverse("incidents")), message["body"])


def _cipher(salt: str) -> Fernet:
    """Derive the cipher from the secret key. It uses scrypt, because a key that someone chose may be weak."""
    key = Scrypt(salt.encode(), length=32, n=2**15, r=8, p=1).derive(settings.SECRET_KEY.encode())
    return Fernet(urlsafe_b64encode(key))
