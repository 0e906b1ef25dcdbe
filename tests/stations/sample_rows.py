import struct
import zlib

from django.core.files.uploadedfile import SimpleUploadedFile

from stations.models import CustomField, StationFile
from tests import world

BY_ID = {"custom-fields": CustomField, "station-files": StationFile}
_STATIONS = {"NOORD": "101", "ZUID": "90201"}


def photo(comment):
    """A PNG of one pixel that a browser can show."""
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0),
        b"tEXtComment\0" + comment.encode(),
        b"IDAT" + zlib.compress(b"\0\x80"),
        b"IEND",
    )
    framed = (struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each)) for each in chunks)
    return SimpleUploadedFile(f"{comment}.png", b"\x89PNG\r\n\x1a\n" + b"".join(framed))


def give_rows(dso):
    """A custom field of the DSO's own, with a value, and a photo."""
    program, name = world.api(dso), f"{dso} key"
    assert program.post("/api/v1/custom-fields/", {"name": name, "of": "station", "type": "text"}).status_code == 201
    values = {"custom_fields": {name: f"{dso} gate"}, "region": f"{dso} region"}
    assert program.patch(f"/api/v1/stations/{_STATIONS[dso]}/", values).status_code == 200
    file = {"station": _STATIONS[dso], "kind": "photo", "title": f"{dso} fence", "attachment": photo(dso)}
    assert program.post("/api/v1/station-files/", file, format="multipart").status_code == 201
