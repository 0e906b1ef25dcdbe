import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("parties", "0001_initial"),
        ("stations", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="LockedStatement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("year", models.PositiveSmallIntegerField(verbose_name="Year")),
                ("checksum", models.CharField(max_length=64, verbose_name="Checksum")),
                (
                    "dso",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.party",
                        verbose_name="DSO",
                    ),
                ),
            ],
            options={
                "verbose_name": "Locked cost statement",
                "verbose_name_plural": "Locked cost statements",
            },
        ),
        migrations.CreateModel(
            name="BookedLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("cost_id", models.BigIntegerField(db_index=True)),
                ("station_code", models.CharField(max_length=32)),
                ("date", models.DateField()),
                ("kind", models.CharField(max_length=24)),
                ("reference", models.CharField(blank=True, max_length=100)),
                ("amount", core.fields.ScaledDecimalField(padded=True, places=2)),
                ("paid_by", models.CharField(max_length=3)),
                ("borne_by", models.CharField(max_length=3)),
                ("reason", core.fields.MessageField()),
                ("reversal", models.BooleanField()),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="stations.station"
                    ),
                ),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="statements.lockedstatement",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Summary",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("year", models.PositiveSmallIntegerField()),
                ("status", models.CharField(max_length=12)),
                ("borne_by_tso", core.fields.ScaledDecimalField(padded=True, places=2)),
                ("borne_by_dso", core.fields.ScaledDecimalField(padded=True, places=2)),
                ("unallocated", core.fields.ScaledDecimalField(padded=True, places=2)),
                ("dso_owes_tso", core.fields.ScaledDecimalField(padded=True, places=2)),
                (
                    "dso",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="parties.party"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Approval",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("year", models.PositiveSmallIntegerField(verbose_name="Year")),
                ("checksum", models.CharField(max_length=64, verbose_name="Checksum")),
                (
                    "side",
                    models.CharField(choices=[("tso", "TSO"), ("dso", "DSO")], max_length=3, verbose_name="Party"),
                ),
                (
                    "dso_owes_tso",
                    core.fields.ScaledDecimalField(padded=True, places=2, verbose_name="DSO owes TSO"),
                ),
                ("at", models.DateTimeField(editable=False)),
                (
                    "by",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "dso",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.party",
                        verbose_name="DSO",
                    ),
                ),
            ],
            options={
                "verbose_name": "Approval of a cost statement",
                "verbose_name_plural": "Approvals of cost statements",
                "constraints": [models.UniqueConstraint(fields=("dso", "year", "side"), name="one_approval_a_side")],
            },
        ),
        migrations.AddConstraint(
            model_name="lockedstatement",
            constraint=models.UniqueConstraint(fields=("dso", "year"), name="one_statement_a_year"),
        ),
        migrations.AddConstraint(
            model_name="bookedline",
            constraint=models.CheckConstraint(
                condition=models.Q(("borne_by", ""), _negated=True), name="booked_line_has_a_bearer"
            ),
        ),
    ]
