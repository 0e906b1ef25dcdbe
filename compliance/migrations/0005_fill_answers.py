from datetime import date
from typing import Any

from django.db import migrations
from django.db.models import Exists, OuterRef, Subquery
from django.utils import timezone


def point_answers_at_records(apps: Any, schema_editor: Any) -> None:
    report = apps.get_model("compliance", "Report")._base_manager.filter(pk=OuterRef("report"))
    apps.get_model("compliance", "Answer")._base_manager.update(
        **{name: Subquery(report.values(name)) for name in ("control", "series_check")}
    )


def open_acceptances(apps: Any, schema_editor: Any) -> None:
    """For each report in force, and for the DSOs' unsigned controls and swaps, which the TSO could not answer."""
    acceptance, now, rows = apps.get_model("compliance", "Acceptance"), timezone.now(), []
    reports = apps.get_model("compliance", "Report")._base_manager.exclude(state__in=("superseded", "voided"))
    for report in reports.select_related("signer__party").defer("content").order_by("pk"):
        waits = report.state == "issued"
        rows.append(
            acceptance(
                control_id=report.control_id,
                series_check_id=report.series_check_id,
                side="dso" if report.signer.party.role == "tso" else "tso",
                state="waiting" if waits else report.state,
                waits=waits,
                since=report.issued_at,
            )
        )
    waiting = {"side": "tso", "state": "waiting", "waits": True, "since": now}
    controls = apps.get_model("compliance", "Control")._base_manager.filter(author="dso", issued=0, voided=False)
    for pk in controls.exclude(kind="initial_verification").order_by("pk").values_list("pk", flat=True):
        rows.append(acceptance(control_id=pk, **waiting))
    placements = apps.get_model("stations", "Placement")._base_manager
    before = placements.filter(line=OuterRef("line"), removed_on=OuterRef("installed_on"))
    for pk in placements.filter(Exists(before), author="dso").order_by("pk").values_list("pk", flat=True):
        rows.append(acceptance(placement_id=pk, **waiting))
    acceptance._base_manager.bulk_create(rows, batch_size=1_000)


def assess_again(apps: Any, schema_editor: Any) -> None:
    """Declared passes and test points outside the limits no longer count, and disputes give warnings."""
    apps.get_model("compliance", "Standing")._base_manager.update(lapses_on=date.min)


class Migration(migrations.Migration):
    dependencies = [("compliance", "0004_answers")]

    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (point_answers_at_records, open_acceptances, assess_again)
    ]
