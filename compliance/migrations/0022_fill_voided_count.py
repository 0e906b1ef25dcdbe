from typing import Any

from django.db import migrations
from django.db.models import Count, OuterRef, Subquery
from django.db.models.functions import Coalesce


def count_voided(apps: Any, _schema_editor: Any) -> None:
    tests = apps.get_model("compliance", "InstrumentTest")._base_manager.filter(
        voided=True, instrument=OuterRef("instrument")
    )
    counted = Subquery(tests.values("instrument").annotate(count=Count("pk")).values("count"))
    apps.get_model("compliance", "InstrumentState")._base_manager.update(voided_count=Coalesce(counted, 0))


class Migration(migrations.Migration):
    dependencies = [("compliance", "0021_count_voided_tests")]

    operations = [migrations.RunPython(count_voided, migrations.RunPython.noop)]
