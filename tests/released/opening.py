"""What must hold of a release's fixture once this release has opened it."""

import hashlib
import json
import lzma
import re
import tarfile
from decimal import Decimal
from pathlib import Path

import pyotp
from django.test import Client

from common.rewordings import REWORDED

RELEASES = sorted(Path(__file__).parent.glob("release-*"))
# What a new assessment says with another sentence than the release did.
REPLACED = {
    "30 years at a station with series set-up (annex 2, §1.1).": "30 years at a station with series set-up. That is "
    "the term for two lines that are controlled in turn (annex 2, §1.1), and by our reading for any number of lines."
}


def expected_of(release):
    return json.loads(lzma.decompress((release / "expected.json.xz").read_bytes()))


def unpack(release, home):
    with tarfile.open(release / "home.tar.xz") as packed:
        packed.extractall(home, filter="data")


def in_todays_words(text):
    for key, sentence in REWORDED.items():
        pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+?)", re.escape(key))
        text = re.sub(pattern, lambda found, sentence=sentence: sentence.format_map(found.groupdict()), text)
    for old, new in REPLACED.items():
        text = text.replace(old, new)
    return text


def differences(old, new, place=""):
    """A later release may add keys and reword sentences, and nothing else."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from differences(old[key], new[key], f"{place}.{key}") if key in new else [f"{place}.{key} is gone"]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif old != new and not (isinstance(old, str) and in_todays_words(old) == new):
        yield f"{place}: {old!r:.200} is now {new!r:.200}"


def mark_months_without_infeed(answers):
    """The route walks' months were calculated on a given infeed, for a GOS without a station. An upgrade finds that."""
    for month in answers.get("/api/v1/market/allocation-months/", {}).get("results", ()):
        if month["gos"].endswith(" valley") and month["dai"] is not None:
            month["infeed_changed_on"] = "2026-12-25"


def warn_of_unequal_counters(answers):
    """The release did not compare a series check's unconverted volumes. More than 1% apart, they now get a warning."""
    for row in answers.get("/api/v1/series-checks/", {}).get("results", ()):
        if row.get("unconverted_end_a") and row.get("unconverted_end_b"):
            ran = (Decimal(row[f"unconverted_end_{x}"]) - Decimal(row[f"unconverted_start_{x}"]) for x in "ab")
            smaller, larger = sorted(ran)
            if (percent := (larger - smaller) * 100 / smaller) > 1:
                row["warnings"].append(
                    f"The unconverted volumes are {percent:.2f}% apart. Give each line’s pressure and temperature, to "
                    "tell whether the meters are too."
                )


def check(release):
    """Run it at `make.ASKED`."""
    expected, found = expected_of(release), []
    for party, answers in expected["answers"].items():
        mark_months_without_infeed(answers)
        warn_of_unequal_counters(answers)
        program = Client(headers={"Authorization": expected["tokens"][party]})
        for url, old in answers.items():
            response = program.get(url)
            new = hashlib.sha256(response.getvalue()).hexdigest() if isinstance(old, str) else response.json()
            found += differences(old, new, f"{party} {url}")
    assert not found, "\n".join(found[:20])

    person = Client()
    assert b"BEGIN:VEVENT" in person.get(expected["calendar"]).content
    person.post("/sign-in/", {"username": expected["email"], "password": expected["password"]})
    person.post("/sign-in/code/", {"code": pyotp.TOTP(expected["authenticator"]).now()})
    assert expected["email"] in person.get("/account/").text
