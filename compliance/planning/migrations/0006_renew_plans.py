from typing import Any

from django.db import migrations, models


def have_plans_renewed(apps: Any, schema_editor: Any) -> None:
    """Let one assessment lapse. Its renewal comes before any request, and derives the state of every plan."""
    station = apps.get_model("planning", "Plan")._base_manager.values_list("station", flat=True).first()
    standing = apps.get_model("compliance", "Standing")._base_manager.filter(pk=station or 0)
    standing.filter(lapses_on__gt=models.F("assessed_on")).update(lapses_on=models.F("assessed_on"))


class Migration(migrations.Migration):
    dependencies = [("compliance", "0014_summaries_and_indexes"), ("planning", "0005_summaries_and_indexes")]

    operations = [migrations.RunPython(have_plans_renewed, migrations.RunPython.noop)]
