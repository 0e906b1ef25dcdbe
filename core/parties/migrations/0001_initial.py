import django.db.models.deletion
import django.db.models.functions.text
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="AuditEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(verbose_name="Time")),
                ("user_id", models.BigIntegerField(null=True)),
                ("user_party_id", models.BigIntegerField(null=True)),
                (
                    "channel",
                    models.CharField(
                        choices=[("portal", "Portal"), ("api", "API"), ("system", "Command line")],
                        max_length=8,
                        verbose_name="Through",
                    ),
                ),
                ("file", models.CharField(blank=True, max_length=255, verbose_name="File")),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("create", "Added"),
                            ("change", "Changed"),
                            ("delete", "Deleted"),
                            ("sign_in", "Sign-in"),
                            ("failed", "Sign-in failed"),
                            ("sign_out", "Sign-out"),
                            ("download", "Downloaded"),
                        ],
                        max_length=8,
                        verbose_name="Action",
                    ),
                ),
                ("subject_type", models.CharField(max_length=64, verbose_name="Record")),
                ("subject_id", models.BigIntegerField()),
                ("label", models.CharField(max_length=255, verbose_name="Name")),
                ("topic", models.CharField(blank=True, db_index=True, max_length=32)),
                ("party_id", models.BigIntegerField(db_index=True, null=True)),
                ("changes", models.TextField(verbose_name="Changes")),
                ("sequence", models.BigIntegerField(null=True, unique=True)),
                ("seal", models.CharField(blank=True, max_length=64)),
            ],
            options={
                "verbose_name": "Audit entry",
                "verbose_name_plural": "Audit trail",
            },
        ),
        migrations.CreateModel(
            name="PersonalValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("salt", models.CharField(max_length=32)),
                ("value", models.TextField()),
                ("subject_type", models.CharField(max_length=64)),
                ("subject_id", models.BigIntegerField(db_index=True)),
                ("party_id", models.BigIntegerField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Party",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("code", models.CharField(max_length=32, unique=True, verbose_name="Code")),
                ("name", models.CharField(max_length=100, verbose_name="Name")),
                (
                    "role",
                    models.CharField(
                        choices=[("tso", "TSO"), ("dso", "DSO")], default="dso", max_length=3, verbose_name="Role"
                    ),
                ),
                ("gln", models.CharField(blank=True, max_length=13, verbose_name="GLN")),
                ("enterprise_number", models.CharField(blank=True, max_length=20, verbose_name="Enterprise number")),
                (
                    "language",
                    models.CharField(
                        blank=True,
                        choices=[("en", "English"), ("nl", "Dutch"), ("fr", "French")],
                        max_length=2,
                        verbose_name="Language",
                    ),
                ),
            ],
            options={
                "verbose_name": "Party",
                "verbose_name_plural": "Parties",
                "constraints": [
                    models.UniqueConstraint(django.db.models.functions.text.Lower("code"), name="party_code_once"),
                    models.UniqueConstraint(django.db.models.functions.text.Lower("name"), name="party_name_once"),
                    models.UniqueConstraint(condition=models.Q(("role", "tso")), fields=("role",), name="one_tso"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Agreement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("reference", models.CharField(blank=True, max_length=100, verbose_name="Agreement reference")),
                ("signed_on", models.DateField(blank=True, null=True, verbose_name="Signed on")),
                ("in_force_on", models.DateField(blank=True, null=True, verbose_name="In force from")),
                ("ended_on", models.DateField(blank=True, null=True, verbose_name="Ended on")),
                (
                    "series_interval",
                    models.CharField(
                        choices=[("year", "At most a year apart"), ("calendar_year", "Once in each calendar year")],
                        default="year",
                        max_length=16,
                        verbose_name="Interval between series checks",
                    ),
                ),
                (
                    "corrective_days",
                    models.PositiveSmallIntegerField(default=90, verbose_name="Days for corrective work"),
                ),
                (
                    "dso",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="agreement",
                        to="parties.party",
                        verbose_name="DSO",
                    ),
                ),
            ],
            options={
                "verbose_name": "Agreement",
                "verbose_name_plural": "Agreements",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("corrective_days__gte", 1)), name="corrective_days_positive"
                    )
                ],
            },
        ),
    ]
