from datetime import date
from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def assess_again(apps: Any, schema_editor: Any) -> None:
    """Have the next request work out every station's past."""
    apps.get_model("compliance", "Standing")._base_manager.update(lapses_on=date.min)


class Migration(migrations.Migration):
    dependencies = [
        ("compliance", "0012_in_the_field"),
        ("parties", "0004_receipts_and_unsent_forms"),
        ("stations", "0010_check_months"),
    ]

    operations = [
        migrations.AddField(
            model_name="standing",
            name="records_from",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="standing",
            name="times_late",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="standing",
            name="years",
            field=models.TextField(default=""),
        ),
        migrations.CreateModel(
            name="Lapse",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("serial", models.CharField(blank=True, max_length=160)),
                ("kind", models.CharField(max_length=16)),
                ("due", models.DateField(db_index=True)),
                ("overdue_from", models.DateField()),
                ("done_on", models.DateField(null=True)),
                ("ended_by", models.CharField(blank=True, max_length=10)),
                ("rough", models.BooleanField()),
                (
                    "meter",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="stations.meter"
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="stations.station"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Spell",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("state", models.CharField(max_length=12)),
                ("first_month", models.PositiveIntegerField()),
                ("until_month", models.PositiveIntegerField()),
                (
                    "dso",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="parties.party"
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="stations.station"
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["until_month", "dso", "state", "first_month"], name="spells_per_month")
                ],
            },
        ),
        migrations.RunPython(assess_again, migrations.RunPython.noop),
    ]
