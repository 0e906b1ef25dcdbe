import django.db.models.deletion
import django.db.models.functions.text
from django.db import migrations, models

import core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("parties", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Line",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=20, verbose_name="Line")),
                ("ean", models.CharField(blank=True, max_length=18, verbose_name="EAN of the line")),
            ],
            options={
                "verbose_name": "Line",
                "verbose_name_plural": "Lines",
            },
        ),
        migrations.CreateModel(
            name="Gos",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=100, verbose_name="Name")),
                ("ean", models.CharField(blank=True, max_length=18, verbose_name="EAN of the GOS")),
            ],
            options={
                "verbose_name": "Aggregated station (GOS)",
                "verbose_name_plural": "Aggregated stations (GOS)",
                "constraints": [
                    models.UniqueConstraint(django.db.models.functions.text.Lower("name"), name="gos_name_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Meter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("serial", models.CharField(max_length=80, unique=True, verbose_name="Serial number")),
                ("make", models.CharField(blank=True, max_length=100, verbose_name="Make")),
                ("model", models.CharField(blank=True, max_length=100, verbose_name="Model")),
                ("technology", models.CharField(blank=True, max_length=100, verbose_name="Technology")),
                ("size", models.CharField(blank=True, max_length=100, verbose_name="Size")),
                (
                    "year_built",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="Year of construction"),
                ),
                (
                    "keeper",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.party",
                        verbose_name="DSO",
                    ),
                ),
            ],
            options={
                "verbose_name": "Meter",
                "verbose_name_plural": "Meters",
            },
        ),
        migrations.CreateModel(
            name="Station",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("code", models.CharField(max_length=32, unique=True, verbose_name="Station")),
                ("name", models.CharField(blank=True, max_length=100, verbose_name="Name")),
                ("series", models.BooleanField(verbose_name="Series set-up")),
                (
                    "kind",
                    models.CharField(
                        blank=True,
                        choices=[("OS", "Receiving station"), ("HS", "Auxiliary station"), ("NV", "Emergency link")],
                        max_length=2,
                        verbose_name="Kind of station",
                    ),
                ),
                ("node", models.CharField(blank=True, max_length=40, verbose_name="Node")),
                ("ean", models.CharField(blank=True, max_length=18, verbose_name="EAN")),
                ("capacity", models.PositiveIntegerField(blank=True, null=True, verbose_name="Capacity")),
                ("sector", models.CharField(blank=True, max_length=100, verbose_name="Sector")),
                (
                    "gas_type",
                    models.CharField(
                        blank=True, choices=[("H", "H gas"), ("L", "L gas")], max_length=1, verbose_name="Gas type"
                    ),
                ),
                (
                    "pressure_max",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=3, verbose_name="Maximum pressure"
                    ),
                ),
                (
                    "pressure_min",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=3, verbose_name="Minimum pressure"
                    ),
                ),
                (
                    "operator",
                    models.CharField(
                        blank=True, choices=[("tso", "TSO"), ("dso", "DSO")], max_length=3, verbose_name="Operator"
                    ),
                ),
                (
                    "metering_owner",
                    models.CharField(
                        blank=True,
                        choices=[("tso", "TSO"), ("dso", "DSO")],
                        max_length=3,
                        verbose_name="Owner of the metering",
                    ),
                ),
                (
                    "regulation_owner",
                    models.CharField(
                        blank=True,
                        choices=[("tso", "TSO"), ("dso", "DSO")],
                        max_length=3,
                        verbose_name="Owner of the regulation",
                    ),
                ),
                (
                    "odorisation_owner",
                    models.CharField(
                        blank=True,
                        choices=[("tso", "TSO"), ("dso", "DSO")],
                        max_length=3,
                        verbose_name="Owner of the odorisation",
                    ),
                ),
                ("diameter", models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="Diameter")),
                ("main_valve", models.CharField(blank=True, max_length=100, verbose_name="Main valve")),
                ("drawing", models.CharField(blank=True, max_length=100, verbose_name="Drawing")),
                (
                    "latitude",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=7, verbose_name="Latitude"
                    ),
                ),
                (
                    "longitude",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=7, verbose_name="Longitude"
                    ),
                ),
                ("closed_on", models.DateField(blank=True, null=True, verbose_name="Closed on")),
                ("remarks", models.TextField(blank=True, verbose_name="Remarks")),
                ("current_series", models.BooleanField(default=False, editable=False, verbose_name="Series set-up")),
                (
                    "current_operator",
                    models.CharField(
                        blank=True,
                        choices=[("tso", "TSO"), ("dso", "DSO")],
                        editable=False,
                        max_length=3,
                        verbose_name="Operator",
                    ),
                ),
                (
                    "current_metering_owner",
                    models.CharField(
                        blank=True,
                        choices=[("tso", "TSO"), ("dso", "DSO")],
                        editable=False,
                        max_length=3,
                        verbose_name="Owner of the metering",
                    ),
                ),
                ("search_text", models.TextField(editable=False)),
                (
                    "current_dso",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.party",
                        verbose_name="DSO",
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
                (
                    "gos",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stations",
                        to="stations.gos",
                        verbose_name="Aggregated station (GOS)",
                    ),
                ),
            ],
            options={
                "verbose_name": "Station",
                "verbose_name_plural": "Stations",
            },
        ),
        migrations.CreateModel(
            name="Placement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("installed_on", models.DateField(blank=True, null=True, verbose_name="Placed on")),
                ("removed_on", models.DateField(blank=True, null=True, verbose_name="Removed on")),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="placements",
                        to="stations.line",
                        verbose_name="Line",
                    ),
                ),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="placements",
                        to="stations.meter",
                        verbose_name="Meter",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="stations.station",
                        verbose_name="Station",
                    ),
                ),
            ],
            options={
                "verbose_name": "Placement",
                "verbose_name_plural": "Placements",
            },
        ),
        migrations.AddField(
            model_name="line",
            name="station",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="%(class)ss",
                to="stations.station",
                verbose_name="Station",
            ),
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("since", models.DateField(verbose_name="From")),
                ("series", models.BooleanField(blank=True, null=True, verbose_name="Series set-up")),
                (
                    "operator",
                    models.CharField(
                        blank=True, choices=[("tso", "TSO"), ("dso", "DSO")], max_length=3, verbose_name="Operator"
                    ),
                ),
                (
                    "metering_owner",
                    models.CharField(
                        blank=True,
                        choices=[("tso", "TSO"), ("dso", "DSO")],
                        max_length=3,
                        verbose_name="Owner of the metering",
                    ),
                ),
                (
                    "dso",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.party",
                        verbose_name="DSO",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="stations.station",
                        verbose_name="Station",
                    ),
                ),
            ],
            options={
                "verbose_name": "Change over time",
                "verbose_name_plural": "Changes over time",
            },
        ),
        migrations.CreateModel(
            name="Volume",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("year", models.PositiveSmallIntegerField(verbose_name="Year")),
                ("volume", models.PositiveBigIntegerField(verbose_name="Annual volume")),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="stations.station",
                        verbose_name="Station",
                    ),
                ),
            ],
            options={
                "verbose_name": "Annual volume",
                "verbose_name_plural": "Annual volumes",
            },
        ),
        migrations.AddConstraint(
            model_name="meter",
            constraint=models.UniqueConstraint(django.db.models.functions.text.Lower("serial"), name="serial_once"),
        ),
        migrations.AddConstraint(
            model_name="station",
            constraint=models.UniqueConstraint(django.db.models.functions.text.Lower("code"), name="station_code_once"),
        ),
        migrations.AddConstraint(
            model_name="station",
            constraint=models.CheckConstraint(
                condition=models.Q(("pressure_min__lte", models.F("pressure_max"))), name="pressures_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="placement",
            constraint=models.UniqueConstraint(fields=("line", "meter", "installed_on"), name="placement_once"),
        ),
        migrations.AddConstraint(
            model_name="placement",
            constraint=models.CheckConstraint(
                condition=models.Q(("removed_on__gte", models.F("installed_on"))), name="removed_after_placed"
            ),
        ),
        migrations.AddConstraint(
            model_name="line",
            constraint=models.UniqueConstraint(
                models.F("station"), django.db.models.functions.text.Lower("name"), name="line_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="change",
            constraint=models.UniqueConstraint(fields=("station", "since"), name="one_change_a_day"),
        ),
        migrations.AddConstraint(
            model_name="volume",
            constraint=models.UniqueConstraint(fields=("station", "year"), name="one_volume_a_year"),
        ),
    ]
