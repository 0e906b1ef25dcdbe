from datetime import date
from typing import Any

from django.db import migrations


def review_again(apps: Any, schema_editor: Any) -> None:
    """A node's total could be added to its own lines, so the years and flags of such stations are derived anew."""
    totals = apps.get_model("metering", "Point")._base_manager.filter(station__isnull=False, line=None).exclude(node="")
    marks = apps.get_model("metering", "Unreviewed")
    marks._base_manager.bulk_create(
        marks(station_id=station, first=date.min, last=date.max)
        for station in totals.values_list("station", flat=True).distinct()
    )


class Migration(migrations.Migration):
    dependencies = [("metering", "0001_initial")]

    operations = [migrations.RunPython(review_again, migrations.RunPython.noop)]
