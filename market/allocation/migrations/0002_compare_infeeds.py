from typing import Any

from django.db import migrations


def compare_again(apps: Any, schema_editor: Any) -> None:
    """A month may have been calculated with a node's total added to its own lines. Its infeed then shows as changed."""
    totals = apps.get_model("metering", "Point")._base_manager.filter(station__isnull=False, line=None).exclude(node="")
    months = apps.get_model("allocation", "GosMonth")._base_manager
    months.filter(gos__in=totals.values("station__gos")).update(deliveries_seen=0)


class Migration(migrations.Migration):
    dependencies = [("allocation", "0001_initial"), ("metering", "0001_initial")]

    operations = [migrations.RunPython(compare_again, migrations.RunPython.noop)]
