from datetime import date
from typing import Any

import django.db.models.deletion
from django.db import migrations, models

import core.fields


def review_again(apps: Any, schema_editor: Any) -> None:
    """The months' summaries lack the sums of parallel lines, so every station with points is reviewed anew."""
    points = apps.get_model("metering", "Point")._base_manager.filter(station__isnull=False)
    marks = apps.get_model("metering", "Unreviewed")
    marks._base_manager.bulk_create(
        marks(station_id=station, first=date.min, last=date.max)
        for station in points.order_by().values_list("station", flat=True).distinct()
    )


class Migration(migrations.Migration):
    dependencies = [
        ("metering", "0005_adjustments"),
        ("stations", "0009_measuring_chain"),
    ]

    operations = [
        migrations.AddField(
            model_name="flag",
            name="other_line",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="stations.line",
                verbose_name="Other line",
            ),
        ),
        migrations.AddField(
            model_name="flag",
            name="size",
            field=core.fields.ScaledDecimalField(null=True, padded=False, places=2, verbose_name="Change"),
        ),
        migrations.AddField(
            model_name="reviewedmonth",
            name="shares",
            field=models.BinaryField(default=b""),
        ),
        migrations.AlterField(
            model_name="flag",
            name="kind",
            field=models.CharField(
                choices=[
                    ("energy", "Energy is not volume times calorific value"),
                    ("stuck", "Stuck value"),
                    ("missing", "Missing hours"),
                    ("no_meter", "Flow on a line with no meter"),
                    ("capacity", "Flow above capacity"),
                    ("share", "Changed share of parallel lines"),
                ],
                max_length=10,
                verbose_name="Kind",
            ),
        ),
        migrations.CreateModel(
            name="KnownShare",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateTimeField()),
                ("end", models.DateTimeField()),
                ("rose", models.BooleanField()),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="stations.line"
                    ),
                ),
                (
                    "other_line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="stations.line"
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="stations.station",
                        verbose_name="Station",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.RunPython(review_again, migrations.RunPython.noop),
    ]
