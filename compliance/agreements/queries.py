"""Reads of agreements, their annexes, and recompression installations."""

from datetime import date

from django.http import Http404

from common.dates import today
from common.messages import say
from common.text import tidy
from compliance.agreements import columns
from compliance.agreements.inventory import Entry, inventory_on
from compliance.agreements.models import AnnexVersion, Recompression, RecompressionDocument
from compliance.rules.history import group
from core.parties.models import Agreement
from core.parties.queries import dso_filter_choices
from core.ui.rows import Row, RowSource, same
from core.ui.selection import Filter

_FILE = {"file": "name"} | same("size", "sha256")

VERSION_ROWS = RowSource(
    AnnexVersion,
    same("id", "dso_id", "annex", "in_force_on", "remarks") | {"dso": "dso__code", "version": "edition"} | _FILE,
    order=("dso__code", "annex", "-in_force_on", "id"),
)
BY_DSO = Filter("dso", say("DSO"), choices=dso_filter_choices)

AGREEMENT_ROWS = RowSource(
    Agreement,
    same("dso_id", *(column.name for column in columns.AGREEMENT))
    | {"dso": "dso__code", "name": "dso__name", "agreement": "reference"},
    order=("dso__name", "id"),
)


def add_gaps(rows: list[Row]) -> None:
    """Give each agreement the numbers of the annexes that are incomplete today."""
    versions = group(VERSION_ROWS.rows(dso__in=[row["dso_id"] for row in rows]), lambda row: row["dso_id"])
    for row in rows:
        entries = inventory_on(today(), row, versions[row["dso_id"]])
        row["incomplete_annexes"] = [entry.annex for entry in entries if entry.missing]


AGREEMENTS_WITH_GAPS = AGREEMENT_ROWS.but(finish=add_gaps)

INSTALLATION_ROWS = RowSource(
    Recompression,
    same("id", "in_service_on", "description")
    | {"station": "station__code", "name": "station__name", "dso": "station__current_dso__code"},
    order=("station__code", "id"),
)
DOCUMENT_ROWS = RowSource(
    RecompressionDocument,
    same("id", "installation", "added_on") | {"station": "installation__station__code"} | _FILE,
    order=("-id",),
)


def agreement_or_404(code: str) -> Row:
    if code == tidy(code) and (rows := AGREEMENT_ROWS.rows(dso__code=code)):
        return rows[0]
    raise Http404


def inventory_of(agreement: Row, day: date) -> list[Entry]:
    return inventory_on(day, agreement, VERSION_ROWS.rows(dso=agreement["dso_id"]))
