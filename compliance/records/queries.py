"""Reports, answers, attachments and series configurations as rows."""

import json
from datetime import date

from django.db.models import Case, CharField, DateField, F, OuterRef, Q, Subquery, Value, When
from django.db.models.functions import Coalesce

from accounts.queries import add_user_labels, user_label, user_lookups
from common.dates import midnight, next_midnight, today
from common.rough_dates import RoughDate
from compliance.models import Acceptance, Answer, Attachment, Configuration, Report
from compliance.models.answers import ANSWERABLE, DSO_PATHS
from compliance.models.records import SIGNABLE
from core.parties.columns import TSO
from core.scope import current_viewer
from core.ui.rows import Row, RowSource, rough, same, text
from stations.models.meters import Placement, standing_on

_OF_RECORD = {name: f"{name}_id" for name in SIGNABLE}
_ABOUT = {name: f"{name}_id" for name in ANSWERABLE}


def _name_signers(rows: list[Row]) -> None:
    """Label each report with the name that it was signed with, and hide its content if another DSO signed.

    The content holds the signer's name too, which one DSO may not see of another.
    """
    for row in rows:
        content = json.loads(row["content"])
        row["signer"] = user_label(content["signer"], content["signer_party"], row["party_id"], row["side"])
        row["readable_content"] = (
            row["content"] if row["side"] == TSO or current_viewer().acts_for(row["party_id"]) else None
        )
        row["type"] = next(name for name in SIGNABLE if row[name])


def _first(*paths: str | Subquery) -> Coalesce:
    return Coalesce(*paths, Value(""), output_field=CharField())


def _station_of_the_meter() -> Subquery:
    placements = Placement.objects.filter(standing_on(today()), meter=OuterRef("control__meter"))
    return Subquery(placements.values("station__code")[:1])


def _of_the_record(suffix: str = "") -> Coalesce:
    """Return an expression for the date to answer, or with `_precision` for its precision.

    That of a placement is its removal if the answering side placed the meter itself.
    """
    only_its_end = Q(placement__author=F("side"), placement__removed_on__isnull=False)
    of_placement = Case(
        When(only_its_end, then=f"placement__removed_on{suffix}"), default=f"placement__installed_on{suffix}"
    )
    dates = (f"control__date{suffix}", f"series_check__date{suffix}", f"instrument_test__date{suffix}", of_placement)
    if suffix:
        return Coalesce(*dates, Value("day"), output_field=CharField())
    return Coalesce(*dates, "cost__date", output_field=DateField())


REPORT_ROWS = RowSource(
    Report,
    same("id", "number", "reason", "issued_at", "content", "sha256", "state")
    | _OF_RECORD
    | {
        "party_id": "signer__party",
        "side": "signer__party__role",
        "station": text("series_check__station__code"),
        "serial": "serial",
        "date": Coalesce("series_check__date", "control__date", "instrument_test__date"),
    },
    order=("-id",),
    annotations=lambda: {"serial": _first("control__meter__serial", "instrument_test__instrument__serial")},
    finish=_name_signers,
    reusable=True,
)
ANSWER_ROWS = RowSource(
    Answer,
    same("id", "side", "state", "comment", "given_at")
    | _ABOUT
    | {"report": "report_id", "number": "report__number"}
    | user_lookups("given_by", "given_by"),
    order=("-id",),
    finish=lambda rows: add_user_labels(rows, "given_by"),
)
ACCEPTANCE_ROWS = RowSource(
    Acceptance,
    same("id", "side", "state", "waits", "since", "type", "station", "serial", "dso", "dso_name")
    | rough("date")
    | _ABOUT,
    order=("-since", "-id"),
    annotations=lambda: {
        "type": Case(*(When(**{f"{name}__isnull": False}, then=Value(name)) for name in ANSWERABLE)),
        "date": _of_the_record(),
        "date_precision": _of_the_record("_precision"),
        "station": _first(
            *(f"{name}__station__code" for name in ("series_check", "placement", "cost")),
            "instrument_test__instrument__state__placement__station__code",
            _station_of_the_meter(),
        ),
        "serial": _first("control__meter__serial", "placement__meter__serial", "instrument_test__instrument__serial"),
        "dso": _first(*(f"{path}__code" for path in DSO_PATHS)),
        "dso_name": _first(*(f"{path}__name" for path in DSO_PATHS)),
    },
    reusable=True,
)
ATTACHMENT_ROWS = RowSource(
    Attachment, same("id", "name", "content_type", "size", "sha256", "witness", "witnessed") | _OF_RECORD, order=("id",)
)
CONFIGURATION_ROWS = RowSource(
    Configuration,
    same("id", "prepared_at", "restored_at")
    | {"station": "station__code"}
    | user_lookups("prepared_by", "prepared_by")
    | user_lookups("restored_by", "restored_by"),
    order=("-prepared_at", "id"),
    finish=lambda rows: add_user_labels(rows, "prepared_by", "restored_by"),
)


def configuration_on(station: int, day: date) -> Row | None:
    """Return the latest series configuration during which a check of that day can have been made."""
    if isinstance(day, RoughDate):
        return None
    not_over = Q(restored_at=None) | Q(restored_at__gte=midnight(day))
    return next(
        iter(CONFIGURATION_ROWS.rows(not_over, station=station, prepared_at__lt=next_midnight(day), limit=1)), None
    )
