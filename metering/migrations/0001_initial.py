import django.db.models.deletion
from django.db import migrations, models

import core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("exchange", "0001_initial"),
        ("parties", "0001_initial"),
        ("stations", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="AccessPoint",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("ean", models.CharField(max_length=18, verbose_name="EAN")),
                ("name", models.CharField(blank=True, max_length=100, verbose_name="Name")),
                (
                    "commodity",
                    models.CharField(
                        choices=[("gas", "Gas"), ("electricity", "Electricity")],
                        default="gas",
                        max_length=11,
                        verbose_name="Commodity",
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
                        related_name="+",
                        to="stations.gos",
                        verbose_name="Aggregated station (GOS)",
                    ),
                ),
            ],
            options={
                "verbose_name": "Access point",
                "verbose_name_plural": "Access points",
            },
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("published", models.BooleanField(default=False)),
                ("by_tso", models.BooleanField()),
                ("issued_at", models.DateTimeField()),
                ("sender_gln", models.CharField(blank=True, max_length=13, verbose_name="Sender")),
                ("receiver_gln", models.CharField(blank=True, max_length=13, verbose_name="Receiver")),
                ("number", models.PositiveIntegerField(null=True, verbose_name="Sequence number")),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="exchange.inboxfile",
                        verbose_name="File",
                    ),
                ),
            ],
            options={
                "verbose_name": "Delivery of values",
                "verbose_name_plural": "Deliveries of values",
            },
        ),
        migrations.CreateModel(
            name="Flag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("energy", "Energy is not volume times calorific value"),
                            ("stuck", "Stuck value"),
                            ("missing", "Missing hours"),
                            ("no_meter", "Flow on a line with no meter"),
                            ("capacity", "Flow above capacity"),
                        ],
                        max_length=10,
                        verbose_name="Kind",
                    ),
                ),
                ("start", models.DateTimeField(verbose_name="From")),
                ("end", models.DateTimeField(verbose_name="Until")),
                ("hours", models.PositiveIntegerField(verbose_name="Hours")),
                ("reason", models.JSONField()),
                (
                    "line",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="stations.line",
                        verbose_name="Line",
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
                "verbose_name": "Flag",
                "verbose_name_plural": "Flags",
            },
        ),
        migrations.CreateModel(
            name="MeasuredYear",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("year", models.PositiveSmallIntegerField(verbose_name="Year")),
                ("volume", core.fields.ScaledDecimalField(padded=False, places=6, verbose_name="Volume")),
                ("hours", models.PositiveSmallIntegerField(verbose_name="Hours with data")),
                ("complete", models.BooleanField()),
                ("last_day", models.DateField()),
                ("passed_on", models.DateField(null=True)),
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
                "verbose_name": "Measured year",
                "verbose_name_plural": "Measured years",
            },
        ),
        migrations.CreateModel(
            name="Point",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name_key", models.CharField(editable=False, max_length=255)),
                (
                    "commodity",
                    models.CharField(
                        choices=[("gas", "Gas"), ("electricity", "Electricity")],
                        default="gas",
                        max_length=11,
                        verbose_name="Commodity",
                    ),
                ),
                ("ean", models.CharField(blank=True, max_length=18, verbose_name="EAN")),
                ("station_name", models.CharField(blank=True, max_length=40, verbose_name="Station")),
                ("node_name", models.CharField(blank=True, max_length=40, verbose_name="Node")),
                ("line_name", models.CharField(blank=True, max_length=40, verbose_name="Line")),
                ("gos_ean", models.CharField(blank=True, max_length=18, verbose_name="EAN of the GOS")),
                ("description", models.CharField(blank=True, max_length=200, verbose_name="Description")),
                ("staged", models.BooleanField(default=False, editable=False)),
                ("node", models.CharField(blank=True, max_length=40, verbose_name="Node")),
                ("by_hand", models.BooleanField(default=False, verbose_name="Decided by hand")),
                ("set_aside", models.BooleanField(default=False, verbose_name="Set aside")),
                (
                    "access_point",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="points",
                        to="metering.accesspoint",
                        verbose_name="Access point",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.line",
                        verbose_name="Line",
                    ),
                ),
                (
                    "named_dso",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.party",
                        verbose_name="DSO",
                    ),
                ),
                (
                    "sender",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="parties.party",
                        verbose_name="Sent by",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.station",
                        verbose_name="Station",
                    ),
                ),
            ],
            options={
                "verbose_name": "Metering point",
                "verbose_name_plural": "Metering points",
            },
        ),
        migrations.CreateModel(
            name="DayValues",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("register", models.CharField(blank=True, max_length=120)),
                ("day", models.DateField()),
                ("layout", models.CharField(max_length=120)),
                ("packed", models.BinaryField()),
                (
                    "delivery",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="metering.delivery"
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="metering.point",
                    ),
                ),
            ],
            options={
                "verbose_name": "Day of values",
                "verbose_name_plural": "Days of values",
            },
        ),
        migrations.CreateModel(
            name="ReviewedMonth",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.DateField()),
                ("hours", models.PositiveSmallIntegerField()),
                ("complete", models.BooleanField()),
                ("last_day", models.DateField(null=True)),
                ("day_sums", models.BinaryField()),
                ("stretches", models.BinaryField()),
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
                "verbose_name": "Reviewed month",
                "verbose_name_plural": "Reviewed months",
            },
        ),
        migrations.CreateModel(
            name="SeriesRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateTimeField(verbose_name="From")),
                ("end", models.DateTimeField(verbose_name="Until")),
                ("volume_a", core.fields.ScaledDecimalField(padded=False, places=6)),
                ("volume_b", core.fields.ScaledDecimalField(padded=False, places=6)),
                ("status", models.PositiveSmallIntegerField(verbose_name="Status")),
                ("by_tso", models.BooleanField()),
                (
                    "line_a",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="stations.line"
                    ),
                ),
                (
                    "line_b",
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
                "verbose_name": "Series run",
                "verbose_name_plural": "Series runs",
            },
        ),
        migrations.CreateModel(
            name="Total",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("register", models.CharField(blank=True, max_length=120)),
                ("time_frame", models.CharField(blank=True, max_length=20, verbose_name="Time frame")),
                ("start", models.DateTimeField(verbose_name="From")),
                ("end", models.DateTimeField(verbose_name="Until")),
                ("unit", models.CharField(max_length=6, verbose_name="Unit")),
                (
                    "value",
                    core.fields.ScaledDecimalField(null=True, padded=False, places=6, verbose_name="Value"),
                ),
                (
                    "index_start",
                    core.fields.ScaledDecimalField(
                        null=True, padded=False, places=6, verbose_name="Reading at the start"
                    ),
                ),
                (
                    "index_end",
                    core.fields.ScaledDecimalField(
                        null=True, padded=False, places=6, verbose_name="Reading at the end"
                    ),
                ),
                ("status", models.PositiveSmallIntegerField(verbose_name="Status")),
                ("quality", models.CharField(blank=True, max_length=2)),
                (
                    "delivery",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="metering.delivery"
                    ),
                ),
                (
                    "point",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="metering.point",
                    ),
                ),
            ],
            options={
                "verbose_name": "Period total",
                "verbose_name_plural": "Period totals",
            },
        ),
        migrations.CreateModel(
            name="Unreviewed",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first", models.DateField()),
                ("last", models.DateField()),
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
        migrations.AddConstraint(
            model_name="accesspoint",
            constraint=models.UniqueConstraint(fields=("dso", "ean", "commodity"), name="access_point_once"),
        ),
        migrations.AddIndex(
            model_name="flag",
            index=models.Index(fields=["end"], name="flags_by_end"),
        ),
        migrations.AddIndex(
            model_name="flag",
            index=models.Index(fields=["station", "end"], name="flags_by_station"),
        ),
        migrations.AddConstraint(
            model_name="measuredyear",
            constraint=models.UniqueConstraint(fields=("station", "year"), name="one_measured_year"),
        ),
        migrations.AddIndex(
            model_name="point",
            index=models.Index(fields=["station_name", "node_name", "line_name", "ean"], name="points_by_name"),
        ),
        migrations.AddConstraint(
            model_name="point",
            constraint=models.UniqueConstraint(fields=("name_key", "sender"), name="point_once"),
        ),
        migrations.AddConstraint(
            model_name="point",
            constraint=models.UniqueConstraint(
                condition=models.Q(("sender", None)), fields=("name_key",), name="point_of_tso_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="point",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("line", None), ("station", None)),
                    models.Q(("access_point", None), ("station__isnull", False)),
                    _connector="OR",
                ),
                name="point_has_one_link",
            ),
        ),
        migrations.AddIndex(
            model_name="dayvalues",
            index=models.Index(fields=["point", "day", "delivery"], name="values_by_point"),
        ),
        migrations.AddConstraint(
            model_name="reviewedmonth",
            constraint=models.UniqueConstraint(fields=("station", "month"), name="one_reviewed_month"),
        ),
        migrations.AddIndex(
            model_name="seriesrun",
            index=models.Index(fields=["start"], name="runs_by_start"),
        ),
        migrations.AddConstraint(
            model_name="seriesrun",
            constraint=models.UniqueConstraint(fields=("line_a", "line_b", "start"), name="series_run_once"),
        ),
        migrations.AddIndex(
            model_name="total",
            index=models.Index(fields=["point", "start"], name="totals_by_point"),
        ),
    ]
