from typing import Any

from django.db import migrations
from django.db.models import Count, OuterRef, Subquery
from django.db.models.functions import Coalesce


def count_tests(apps: Any, _schema_editor: Any) -> None:
    tests = apps.get_model("compliance", "InstrumentTest")._base_manager.filter(instrument=OuterRef("instrument"))

    def counted(rows: Any) -> Coalesce:
        return Coalesce(Subquery(rows.values("instrument").annotate(count=Count("pk")).values("count")), 0)

    states = apps.get_model("compliance", "InstrumentState")._base_manager
    states.update(test_count=counted(tests), voided_count=counted(tests.filter(voided=True)))


class Migration(migrations.Migration):
    dependencies = [("compliance", "0014_summaries_and_indexes")]

    operations = [migrations.RunPython(count_tests, migrations.RunPython.noop)]
