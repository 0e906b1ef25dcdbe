import django.db.models.deletion
import django.db.models.functions.comparison
import django.db.models.functions.text
import django.utils.timezone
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
            name="SeriesCheck",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("recorded_at", models.DateTimeField(editable=False, null=True)),
                ("issued", models.PositiveSmallIntegerField(default=0, editable=False, verbose_name="Version")),
                ("voided", models.BooleanField(default=False, editable=False, verbose_name="Voided")),
                ("void_reason", models.TextField(blank=True, editable=False, verbose_name="Reason")),
                ("date", models.DateField(db_index=True, verbose_name="Date")),
                (
                    "volume_a",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Volume A"
                    ),
                ),
                (
                    "volume_b",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Volume B"
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=100, verbose_name="Reference")),
                (
                    "verdict",
                    models.CharField(
                        choices=[("pass", "Passed"), ("fail", "Failed")],
                        editable=False,
                        max_length=4,
                        verbose_name="Verdict",
                    ),
                ),
                ("declared", models.BooleanField(default=False, verbose_name="Declared")),
                (
                    "line_a",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.line",
                        verbose_name="Line A",
                    ),
                ),
                (
                    "line_b",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.line",
                        verbose_name="Line B",
                    ),
                ),
                (
                    "meter_a",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.meter",
                        verbose_name="Serial number A",
                    ),
                ),
                (
                    "meter_b",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.meter",
                        verbose_name="Serial number B",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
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
                "verbose_name": "Series check",
                "verbose_name_plural": "Series checks",
            },
        ),
        migrations.CreateModel(
            name="Spare",
            fields=[
                (
                    "meter",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        related_name="spare",
                        serialize=False,
                        to="stations.meter",
                    ),
                ),
                ("in_doubt", models.BooleanField()),
                ("condition", core.fields.MessageField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Standing",
            fields=[
                (
                    "station",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        related_name="standing",
                        serialize=False,
                        to="stations.station",
                    ),
                ),
                ("status", models.CharField(max_length=10)),
                ("urgency", models.PositiveSmallIntegerField()),
                ("in_doubt", models.BooleanField()),
                ("next_due", models.DateField(null=True)),
                ("assessed_on", models.DateField(db_index=True)),
                ("lapses_on", models.DateField(db_index=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Configuration",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("prepared_at", models.DateTimeField(verbose_name="Prepared on")),
                ("restored_at", models.DateTimeField(blank=True, null=True, verbose_name="Restored on")),
                (
                    "prepared_by",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "restored_by",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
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
                "verbose_name": "Series configuration",
                "verbose_name_plural": "Series configurations",
            },
        ),
        migrations.CreateModel(
            name="Control",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("recorded_at", models.DateTimeField(editable=False, null=True)),
                ("issued", models.PositiveSmallIntegerField(default=0, editable=False, verbose_name="Version")),
                ("voided", models.BooleanField(default=False, editable=False, verbose_name="Voided")),
                ("void_reason", models.TextField(blank=True, editable=False, verbose_name="Reason")),
                ("date", models.DateField(db_index=True, verbose_name="Date")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("revision", "Revision with recalibration"),
                            ("recalibration", "Recalibration"),
                            ("in_service_check", "In-service check"),
                            ("initial_verification", "Initial verification"),
                        ],
                        max_length=24,
                        verbose_name="Kind of control",
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[("pass", "Passed"), ("fail", "Failed"), ("info", "For information")],
                        default="pass",
                        max_length=4,
                        verbose_name="Outcome",
                    ),
                ),
                ("bench", models.CharField(blank=True, max_length=100, verbose_name="Test bench")),
                ("accredited", models.BooleanField(blank=True, null=True, verbose_name="Bench accredited")),
                ("technique", models.CharField(blank=True, max_length=100, verbose_name="Technique")),
                ("certificate", models.CharField(blank=True, max_length=100, verbose_name="Certificate number")),
                ("accreditation", models.CharField(blank=True, max_length=100, verbose_name="Accreditation number")),
                ("standard", models.CharField(blank=True, max_length=100, verbose_name="Standard applied")),
                (
                    "parts_replaced",
                    models.BooleanField(blank=True, null=True, verbose_name="Bearings and worn parts replaced"),
                ),
                (
                    "qmax",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=3, verbose_name="Maximum flow"
                    ),
                ),
                ("as_found", models.TextField(blank=True, verbose_name="Test points as found")),
                ("as_left", models.TextField(blank=True, verbose_name="Test points as left")),
                ("not_counted", core.fields.MessageField(editable=False, null=True)),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="controls",
                        to="stations.meter",
                        verbose_name="Meter",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "Control",
                "verbose_name_plural": "Controls",
            },
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=255, verbose_name="File")),
                ("content_type", models.CharField(max_length=32, verbose_name="Type")),
                ("size", models.PositiveIntegerField(verbose_name="File size")),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                (
                    "series_check",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="compliance.seriescheck",
                        verbose_name="Series check",
                    ),
                ),
                (
                    "control",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="compliance.control",
                        verbose_name="Control",
                    ),
                ),
            ],
            options={
                "verbose_name": "Attachment",
                "verbose_name_plural": "Attachments",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Cost",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("date", models.DateField(db_index=True, verbose_name="Date")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("revision", "Revision with recalibration"),
                            ("recalibration", "Recalibration"),
                            ("replacement", "Replacement"),
                            ("in_service_check", "In-service check"),
                            ("series_preparation", "Preparing a series check"),
                            ("series_measurement", "Measuring a series check"),
                        ],
                        max_length=24,
                        verbose_name="Kind of cost",
                    ),
                ),
                ("amount", core.fields.ScaledDecimalField(padded=True, places=2, verbose_name="Amount")),
                (
                    "paid_by",
                    models.CharField(choices=[("tso", "TSO"), ("dso", "DSO")], max_length=3, verbose_name="Paid by"),
                ),
                ("reference", models.CharField(blank=True, max_length=100, verbose_name="Reference")),
                (
                    "borne_by",
                    models.CharField(
                        blank=True,
                        choices=[("tso", "TSO"), ("dso", "DSO")],
                        editable=False,
                        max_length=3,
                        verbose_name="Borne by",
                    ),
                ),
                (
                    "dso",
                    models.ForeignKey(
                        editable=False,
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
                "verbose_name": "Cost",
                "verbose_name_plural": "Costs",
            },
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("serial", models.CharField(blank=True, max_length=160)),
                ("code", models.CharField(max_length=32)),
                ("urgency", models.PositiveSmallIntegerField(db_index=True)),
                ("message", core.fields.MessageField()),
                (
                    "meter",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="stations.meter"
                    ),
                ),
                (
                    "placement",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="stations.placement",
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
            name="Measurement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("started_at", models.DateTimeField(blank=True, null=True, verbose_name="Start of the run")),
                ("ended_at", models.DateTimeField(blank=True, null=True, verbose_name="End of the run")),
                (
                    "index_start_a",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Index A, start"
                    ),
                ),
                (
                    "index_end_a",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Index A, end"
                    ),
                ),
                (
                    "unconverted_start_a",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Unconverted A, start"
                    ),
                ),
                (
                    "unconverted_end_a",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Unconverted A, end"
                    ),
                ),
                (
                    "converted_start_a",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Converted A, start"
                    ),
                ),
                (
                    "converted_end_a",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Converted A, end"
                    ),
                ),
                (
                    "index_start_b",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Index B, start"
                    ),
                ),
                (
                    "index_end_b",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Index B, end"
                    ),
                ),
                (
                    "unconverted_start_b",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Unconverted B, start"
                    ),
                ),
                (
                    "unconverted_end_b",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Unconverted B, end"
                    ),
                ),
                (
                    "converted_start_b",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Converted B, start"
                    ),
                ),
                (
                    "converted_end_b",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Converted B, end"
                    ),
                ),
                ("rollover_a", models.BooleanField(blank=True, null=True, verbose_name="Rollover A")),
                ("rollover_b", models.BooleanField(blank=True, null=True, verbose_name="Rollover B")),
                (
                    "resolution",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Resolution of the counters"
                    ),
                ),
                (
                    "pressure",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Absolute pressure"
                    ),
                ),
                (
                    "temperature",
                    core.fields.ScaledDecimalField(
                        blank=True, null=True, padded=False, places=6, verbose_name="Temperature"
                    ),
                ),
                (
                    "flow",
                    core.fields.ScaledDecimalField(blank=True, null=True, padded=False, places=6, verbose_name="Flow"),
                ),
                ("attended", models.CharField(blank=True, max_length=300, verbose_name="Who attended")),
                (
                    "series_check",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="compliance.seriescheck",
                        verbose_name="Series check",
                    ),
                ),
            ],
            options={
                "verbose_name": "Measurement",
                "verbose_name_plural": "Measurements",
            },
        ),
        migrations.CreateModel(
            name="MeterType",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("technology", models.CharField(blank=True, max_length=100, verbose_name="Technology")),
                ("make", models.CharField(blank=True, max_length=100, verbose_name="Make")),
                ("model", models.CharField(blank=True, max_length=100, verbose_name="Model")),
                (
                    "transition",
                    core.fields.ScaledDecimalField(padded=False, places=3, verbose_name="Transitional flow"),
                ),
                (
                    "low_limit",
                    core.fields.ScaledDecimalField(padded=False, places=3, verbose_name="Limit below it"),
                ),
                (
                    "high_limit",
                    core.fields.ScaledDecimalField(padded=False, places=3, verbose_name="Limit from there"),
                ),
            ],
            options={
                "verbose_name": "Meter type",
                "verbose_name_plural": "Meter types",
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("technology"),
                        django.db.models.functions.text.Lower("make"),
                        django.db.models.functions.text.Lower("model"),
                        name="meter_type_once",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Obligation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("serial", models.CharField(blank=True, max_length=160)),
                ("line", models.CharField(blank=True, max_length=20)),
                ("kind", models.CharField(max_length=16)),
                ("due", models.DateField()),
                ("year", models.PositiveSmallIntegerField()),
                ("status", models.CharField(max_length=10)),
                ("reason", core.fields.MessageField()),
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
        ),
        migrations.CreateModel(
            name="Report",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("number", models.PositiveSmallIntegerField(verbose_name="Version")),
                ("reason", models.TextField(blank=True, verbose_name="Reason")),
                ("issued_at", models.DateTimeField(verbose_name="Issued on")),
                ("content", models.TextField(editable=False)),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("issued", "Issued"),
                            ("acknowledged", "Acknowledged"),
                            ("disputed", "Disputed"),
                            ("superseded", "Superseded"),
                            ("voided", "Voided"),
                        ],
                        db_index=True,
                        default="issued",
                        max_length=12,
                        verbose_name="Status",
                    ),
                ),
                (
                    "control",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="compliance.control",
                        verbose_name="Control",
                    ),
                ),
                (
                    "series_check",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="compliance.seriescheck",
                        verbose_name="Series check",
                    ),
                ),
                (
                    "signer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="Signed by",
                    ),
                ),
            ],
            options={
                "verbose_name": "Report",
                "verbose_name_plural": "Reports",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Answer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("issued", "Issued"),
                            ("acknowledged", "Acknowledged"),
                            ("disputed", "Disputed"),
                            ("superseded", "Superseded"),
                            ("voided", "Voided"),
                        ],
                        max_length=12,
                        verbose_name="Status",
                    ),
                ),
                ("comment", models.TextField(blank=True, verbose_name="Comment")),
                ("given_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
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
                    "given_by",
                    models.ForeignKey(
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="answers",
                        to="compliance.report",
                        verbose_name="Report",
                    ),
                ),
            ],
            options={
                "verbose_name": "Answer to a report",
                "verbose_name_plural": "Answers to reports",
            },
        ),
        migrations.CreateModel(
            name="Technique",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=100, verbose_name="Technique")),
                ("accuracy", core.fields.ScaledDecimalField(padded=False, places=3, verbose_name="Accuracy")),
                ("tso_recognised_on", models.DateField(blank=True, null=True, verbose_name="Recognised by the TSO on")),
                ("dso_recognised_on", models.DateField(blank=True, null=True, verbose_name="Recognised by the DSO on")),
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
                "verbose_name": "In-service technique",
                "verbose_name_plural": "In-service techniques",
            },
        ),
        migrations.CreateModel(
            name="Case",
            fields=[
                (
                    "series_check",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        related_name="case",
                        serialize=False,
                        to="compliance.seriescheck",
                    ),
                ),
                ("status", models.CharField(max_length=10)),
                ("deadline", models.DateField(null=True)),
                ("closed_on", models.DateField(null=True)),
                ("doubt_a", models.BooleanField()),
                ("state_a", core.fields.MessageField()),
                ("doubt_b", models.BooleanField()),
                ("state_b", core.fields.MessageField()),
                ("remedy", core.fields.MessageField(null=True)),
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
        migrations.AddConstraint(
            model_name="seriescheck",
            constraint=models.UniqueConstraint(
                models.F("station"),
                models.F("date"),
                models.F("reference"),
                django.db.models.functions.comparison.Coalesce(
                    django.db.models.functions.comparison.Least("meter_a", "meter_b"),
                    0,
                    output_field=models.BigIntegerField(),
                ),
                django.db.models.functions.comparison.Coalesce(
                    django.db.models.functions.comparison.Greatest("meter_a", "meter_b"),
                    0,
                    output_field=models.BigIntegerField(),
                ),
                condition=models.Q(("voided", False)),
                name="series_check_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="seriescheck",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("volume_a__gt", 0),
                        ("volume_a__isnull", False),
                        ("volume_b__gt", 0),
                        ("volume_b__isnull", False),
                    ),
                    models.Q(("verdict", "pass"), ("volume_a", None), ("volume_b", None)),
                    _connector="OR",
                ),
                name="two_readings_or_none",
            ),
        ),
        migrations.AddConstraint(
            model_name="configuration",
            constraint=models.UniqueConstraint(
                condition=models.Q(("restored_at", None)), fields=("station",), name="in_series_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="configuration",
            constraint=models.CheckConstraint(
                condition=models.Q(("restored_at__gte", models.F("prepared_at"))), name="restored_later"
            ),
        ),
        migrations.AddConstraint(
            model_name="control",
            constraint=models.UniqueConstraint(
                condition=models.Q(("voided", False)), fields=("meter", "date", "kind", "outcome"), name="control_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="attachment",
            constraint=models.CheckConstraint(
                condition=models.Q(("series_check", None), ("control", None), _connector="XOR"),
                name="attachment_of_one_record",
            ),
        ),
        migrations.AddConstraint(
            model_name="cost",
            constraint=models.UniqueConstraint(fields=("station", "date", "kind", "reference"), name="cost_once"),
        ),
        migrations.AddIndex(
            model_name="seriescheck",
            index=models.Index(
                condition=models.Q(("declared", True), ("voided", False)), fields=["station"], name="declared_checks"
            ),
        ),
        migrations.AddIndex(
            model_name="obligation",
            index=models.Index(fields=["due"], name="obligations_by_due"),
        ),
        migrations.AddIndex(
            model_name="obligation",
            index=models.Index(fields=["station", "kind", "due", "meter"], name="obligations_for_plans"),
        ),
        migrations.AddIndex(
            model_name="obligation",
            index=models.Index(fields=["status", "due"], name="obligations_by_status"),
        ),
        migrations.AddIndex(
            model_name="obligation",
            index=models.Index(fields=["status", "year", "kind"], name="obligations_per_year"),
        ),
        migrations.AddConstraint(
            model_name="report",
            constraint=models.CheckConstraint(
                condition=models.Q(("series_check", None), ("control", None), _connector="XOR"),
                name="report_of_one_record",
            ),
        ),
        migrations.AddConstraint(
            model_name="report",
            constraint=models.UniqueConstraint(fields=("series_check", "number"), name="series_report_once"),
        ),
        migrations.AddConstraint(
            model_name="report",
            constraint=models.UniqueConstraint(fields=("control", "number"), name="control_report_once"),
        ),
        migrations.AddConstraint(
            model_name="technique",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Lower("name"), models.F("dso"), name="technique_once"
            ),
        ),
    ]
