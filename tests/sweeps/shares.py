"""Hourly values that give a station a `share` flag."""

from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile

from common.gas_time import GAS, HOUR
from tests.compliance.records.actions import post, rows

_STATIONS = {"NOORD": "101", "ZUID": "90201"}
_START, _DAYS, _STEP = GAS.start(date(2026, 9, 1)), 60, 40


def give_rows(dso):
    """Line 1 counts 2% more from the 41st day on."""
    station, lines = _STATIONS[dso], ["station;node;line;start;value;unit"]
    for hour in range(_DAYS * 24):
        flow, start = 10 + hour % 24 + hour // 24 % 9, (_START + hour * HOUR).isoformat()
        for line, share in ((1, 102 if hour >= _STEP * 24 else 100), (2, 70)):
            lines.append(f"{station};7{station};{line};{start};{flow * share};Nm3")
    file = SimpleUploadedFile(f"{dso}-share.csv", "\n".join(lines).encode())
    post(dso, "files", {"file": file}, format="multipart")
    assert rows("flags", dso, kind="share")
