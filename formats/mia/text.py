"""The bytes of a MIA message or an NPS export, however an editor saved them."""

import json

HEAD_BYTES = 16_384


def normalised(data: bytes) -> bytes:
    """In an encoding that extends ASCII, with LF or CR LF. A file as it was sent is not copied."""
    # JSON's rule fits, as these files start in ASCII too: a byte order mark, or else where the zero bytes stand.
    if (encoding := json.detect_encoding(data)) != "utf-8":
        data = data.decode(encoding, errors="replace").encode()
    return data if b"\n" in data[:HEAD_BYTES].rstrip() else data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
