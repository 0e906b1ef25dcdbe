"""Filling in the mapping page and the preview as a browser does."""

import json

import lxml.html

from compliance.models import Standing
from core.exchange.models import InboxFile
from tests import world
from tests.core.exchange.inbox import send
from tests.paths import CASES

PREVIEW, LOAD = "Preview with this mapping", "Load this file"
DEPARTMENT = CASES / "department"
EXPECTED = json.loads((DEPARTMENT / "expected.json").read_text())


class Page:
    """The page of a file, whichever step it is at."""

    def __init__(self, client, pk):
        self.client, self.pk = client, pk
        self._show(client.get(f"/files/{pk}/", follow=True))

    @classmethod
    def of_upload(cls, client, content, name="own.csv"):
        return cls(client, send(client, content.encode() if isinstance(content, str) else content, name).pk)

    def _show(self, response):
        assert response.status_code == 200
        self.url = response.request["PATH_INFO"]
        self.html = lxml.html.fromstring(response.text)
        self.text = " ".join(self.html.find(".//main").text_content().split())

    @property
    def file(self):
        return world.find(InboxFile, pk=self.pk)

    @property
    def asks_for_mapping(self):
        return self.url.endswith("/mapping/")

    def input(self, label, column=""):
        within = f"//*[@role='group'][.//label[.='{column}']]" if column else ""
        [found] = self.html.xpath(f"{within}//label[starts-with(normalize-space(), $label)]", label=label)[:1]
        return self.html.get_element_by_id(found.get("for")) if found.get("for") else found.find("input")

    def chosen(self, label, column=""):
        return self.input(label, column).xpath("string(.//option[@selected])")

    def fill(self, label, value, column=""):
        field = self.input(label, column)
        field.value = field.xpath(".//option[.=$text]/@value", text=value)[0] if field.tag == "select" else value
        return self

    def mend(self, row, value):
        [field] = self.html.xpath(f"//input[starts-with(@name, 'mend-')][contains(@aria-label, 'row {row},')]")
        field.value = value
        return self

    def press(self, label):
        button = self.html.xpath("//button[normalize-space()=$label]", label=label)[0]
        form = (
            self.html.get_element_by_id(button.get("form"))
            if button.get("form")
            else next(button.iterancestors("form"))
        )
        values = dict(form.form_values()) | {button.get("name"): button.get("value")}
        self._show(self.client.post(button.get("formaction") or form.get("action") or self.url, values, follow=True))
        return self


def results(program):
    """Each station's status and due dates, in the form of expected.json."""
    due = {row["station"]: {} for row in world.rows(program, "stations")}
    for row in world.rows(program, "obligations"):
        due[row["station"]][" ".join(filter(None, (row["kind"], row["serial"])))] = row["due"]
    return {code: [world.find(Standing, station__code=code).status, own] for code, own in due.items()}
