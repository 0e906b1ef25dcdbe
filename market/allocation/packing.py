"""Packs hourly series as compressed JSON, in which a whole number of any size stays exact and a gap stays null."""

import hashlib
import json
import zlib
from typing import Any


def pack(content: object) -> bytes:
    return zlib.compress(_text(content), 1)


def unpack(packed: bytes | memoryview) -> Any:
    return json.loads(zlib.decompress(packed))


def fingerprint(content: object) -> str:
    return hashlib.sha256(_text(content)).hexdigest()


def _text(content: object) -> bytes:
    return json.dumps(content, separators=(",", ":"), sort_keys=True).encode()
