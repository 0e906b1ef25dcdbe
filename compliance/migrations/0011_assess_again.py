from datetime import date
from typing import Any

from django.db import migrations


def assess_again(apps: Any, schema_editor: Any) -> None:
    """Have the next request fill in the spares' states, and open the cases of controls on record."""
    apps.get_model("compliance", "Standing")._base_manager.update(lapses_on=date.min)


class Migration(migrations.Migration):
    dependencies = [("compliance", "0010_measuring_chain")]

    operations = [migrations.RunPython(assess_again, migrations.RunPython.noop)]
