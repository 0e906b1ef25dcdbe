import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import compliance.planning.models
import core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("compliance", "0001_initial"),
        ("parties", "0001_initial"),
        ("stations", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CalendarLink",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("digest", models.CharField(max_length=64, unique=True, verbose_name="Link")),
                (
                    "content",
                    models.CharField(
                        choices=[("mine", "The work planned for me"), ("all", "All planned work")],
                        max_length=4,
                        verbose_name="Shows",
                    ),
                ),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("nl", "Nederlands"), ("fr", "Français")],
                        max_length=2,
                        verbose_name="Language",
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="Created on"),
                ),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="User",
                    ),
                ),
            ],
            options={
                "verbose_name": "Calendar link",
                "verbose_name_plural": "Calendar links",
            },
        ),
        migrations.CreateModel(
            name="UnitCosts",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "revision",
                    core.fields.ScaledDecimalField(
                        null=True, padded=True, places=2, verbose_name="Revision with recalibration"
                    ),
                ),
                (
                    "series_preparation",
                    core.fields.ScaledDecimalField(
                        null=True, padded=True, places=2, verbose_name="Preparing a series check"
                    ),
                ),
                (
                    "series_measurement",
                    core.fields.ScaledDecimalField(
                        null=True, padded=True, places=2, verbose_name="Measuring a series check"
                    ),
                ),
                (
                    "dso",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="unit_costs",
                        to="parties.party",
                        verbose_name="DSO",
                    ),
                ),
            ],
            options={
                "verbose_name": "Unit costs",
                "verbose_name_plural": "Unit costs",
            },
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("meter_control", "Meter control"),
                            ("station_control", "15-year station control"),
                            ("series_check", "Series check"),
                            ("corrective", "Corrective work"),
                        ],
                        max_length=16,
                        verbose_name="Work",
                    ),
                ),
                ("made_for", models.DateField(verbose_name="Due")),
                ("date", models.DateField(db_index=True, verbose_name="Planned on")),
                ("note", models.TextField(blank=True, verbose_name="Remark")),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                (
                    "for_meter",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="stations.meter",
                        verbose_name="Meter",
                    ),
                ),
                (
                    "obligation",
                    compliance.planning.models.Join(
                        from_fields=["station", "kind"],
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="compliance.obligation",
                        to_fields=["station", "kind"],
                    ),
                ),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Person",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.station",
                        verbose_name="Station",
                    ),
                ),
            ],
            options={
                "verbose_name": "Planned work",
                "verbose_name_plural": "Planned work",
                "constraints": [
                    models.UniqueConstraint(fields=("station", "kind", "for_meter"), name="one_plan_per_meter"),
                    models.UniqueConstraint(
                        condition=models.Q(("for_meter", None)), fields=("station", "kind"), name="one_plan_per_station"
                    ),
                ],
            },
        ),
    ]
