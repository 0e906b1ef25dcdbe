from typing import Any

from django.db import migrations
from django.db.models import Count, OuterRef, Subquery
from django.db.models.functions import Coalesce


def count_tests(apps: Any, _schema_editor: Any) -> None:
    tests = apps.get_model("compliance", "InstrumentTest")._base_manager.filter(instrument=OuterRef("instrument"))
    counted = Subquery(tests.values("instrument").annotate(count=Count("pk")).values("count"))
    apps.get_model("compliance", "InstrumentState")._base_manager.update(test_count=Coalesce(counted, 0))


class Migration(migrations.Migration):
    dependencies = [("compliance", "0019_list_indexes")]

    operations = [migrations.RunPython(count_tests, migrations.RunPython.noop)]
