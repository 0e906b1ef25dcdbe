from datetime import date
from typing import Any

from django.db import migrations


def compare_again(apps: Any, schema_editor: Any) -> None:
    """A month may have been calculated while a line waited, or before a link or an edit changed its infeed."""
    marks = apps.get_model("metering", "InfeedMark")
    marks._base_manager.bulk_create(
        marks(gos_id=gos, first=date.min, last=date.max)
        for gos in apps.get_model("stations", "Gos")._base_manager.values_list("pk", flat=True)
    )


class Migration(migrations.Migration):
    dependencies = [("metering", "0003_infeed_marks"), ("stations", "0005_gos_since_always")]

    operations = [migrations.RunPython(compare_again, migrations.RunPython.noop)]
