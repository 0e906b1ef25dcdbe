from datetime import date, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations, models


def fill_counts_from(apps: Any, schema_editor: Any) -> None:
    """The audit trail knows when each plan was made. If its due date has not moved since, no earlier work did it."""
    plans = apps.get_model("planning", "Plan")._base_manager
    entries = apps.get_model("parties", "AuditEntry")._base_manager.filter(
        subject_type="planning.plan", action="create"
    )
    made_at = dict(entries.order_by("pk").values_list("subject_id", "at"))
    due = set(apps.get_model("compliance", "Obligation")._base_manager.values_list("station", "kind", "meter", "due"))
    for plan in plans.all():
        made_on = made_at[plan.pk].astimezone(ZoneInfo("Europe/Brussels")).date() if plan.pk in made_at else plan.date
        if (plan.station_id, plan.kind, plan.for_meter_id, plan.made_for) not in due:
            since = made_on - timedelta(60 if plan.kind == "series_check" else 365)
        else:
            since = made_on if plan.kind == "corrective" else made_on + timedelta(1)
        plans.filter(pk=plan.pk).update(counts_from=since)


class Migration(migrations.Migration):
    dependencies = [
        ("compliance", "0002_run_decisions"),
        ("parties", "0002_watched_folder"),
        ("planning", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="plan",
            name="counts_from",
            field=models.DateField(default=date(2000, 1, 1), editable=False),
            preserve_default=False,
        ),
        migrations.RunPython(fill_counts_from, migrations.RunPython.noop),
    ]
