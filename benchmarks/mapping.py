"""Takes a department's workbook through the portal's pages, into the installation in CITYGATE_HOME. Prints a table.

Each step is timed from its request to the end of the page that it leads to.
"""

import sys
import time
from collections.abc import Iterator
from typing import Any

import lxml.html
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from citygate.commands.startup import database
from common.dates import today
from formats.tables.sources import InputFile
from formats.tables.writers import to_xlsx


class _Browser:
    def __init__(self, cookie: str) -> None:
        self.client = Client(SERVER_NAME="localhost")
        self.client.cookies.load(cookie)

    def post(self, url: str, values: dict[str, Any], **headers: str) -> float:
        start = time.perf_counter()
        response = self.client.post(url, values, follow=True, headers=headers)
        seconds = time.perf_counter() - start
        if response.status_code != 200:
            raise RuntimeError(f"{url} answers {response.status_code}")
        if not headers:
            self.url, self.html = response.request["PATH_INFO"], lxml.html.fromstring(response.content.decode())
        return seconds

    def upload(self, data: bytes) -> float:
        return self.post("/files/upload/", {"file": SimpleUploadedFile("overzicht.xlsx", data)})

    def press(self, label: str, **headers: str) -> float:
        button = self.html.xpath("//button[normalize-space()=$label]", label=label)[0]
        form = (self.html.xpath("//form[@id=$id]", id=button.get("form", "")) or button.xpath("ancestor::form"))[0]
        values = dict(form.form_values()) | {button.get("name", ""): button.get("value", "")}
        return self.post(button.get("formaction") or form.get("action") or self.url, values, **headers)


def steps(stations: int) -> Iterator[tuple[str, float]]:
    from benchmarks.pages import credentials
    from citygate.demo.fleet import fictional_fleet
    from citygate.demo.loading import load
    from citygate.demo.workbook import department_workbook
    from core.scope import unscoped
    from stations.models import Station

    load(InputFile("first.xlsx", to_xlsx(fictional_fleet(today(), 12))))  # for its parties
    browser = _Browser(credentials("TSO")[0]["Cookie"])
    workbook = department_workbook(today(), stations, ("POLDER", "HEIDE"))
    browser.client.get("/files/")  # the first request imports the views
    yield "upload, to the mapping page", browser.upload(workbook)
    for field in browser.html.xpath("//select[@id=//label[starts-with(normalize-space(), '“TGS” means')]/@for]"):
        field.value = field.xpath("option[.='TSO']/@value")[0]
    yield "refresh after a change", browser.press("Preview with this mapping", **{"X-Preview": "1"})
    yield "preview", browser.press("Preview with this mapping")
    browser.html.xpath("//input[starts-with(@name, 'mend-')]")[0].value = "2001"
    yield "a correction", browser.press("Preview with these corrections")
    yield "sound stations", browser.press("Go on with the sound stations")
    yield "load", browser.press("Load the sound stations")
    with unscoped():
        if not Station.objects.filter(code="71000").exists():
            raise RuntimeError("The workbook was not loaded.")
    yield "second upload, to the preview", browser.upload(workbook)


if __name__ == "__main__":
    with database():
        print("| step | seconds |\n| --- | --- |")
        for name, seconds in steps(int(sys.argv[1])):
            print(f"| {name} | {seconds:.2f} |", flush=True)
