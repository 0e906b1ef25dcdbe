import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("parties", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("email", models.EmailField(max_length=254, unique=True, verbose_name="E-mail address")),
                ("name", models.CharField(max_length=100, verbose_name="Name")),
                ("mobile", models.CharField(max_length=20, verbose_name="Mobile number")),
                (
                    "language",
                    models.CharField(
                        blank=True,
                        choices=[("en", "English"), ("nl", "Dutch"), ("fr", "French")],
                        max_length=2,
                        verbose_name="Language",
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[("reader", "Reader"), ("engineer", "Engineer"), ("spoc", "SPOC"), ("admin", "Admin")],
                        max_length=8,
                        verbose_name="Role",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="Active")),
                (
                    "blocked_for",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("request", "The DSO’s written request"),
                            ("technical", "A technical reason"),
                            ("breach", "Breach after notice"),
                        ],
                        max_length=10,
                        verbose_name="Ground for blocking",
                    ),
                ),
                ("removed_at", models.DateTimeField(blank=True, null=True, verbose_name="Erased on")),
                (
                    "password_until",
                    models.DateTimeField(blank=True, null=True, verbose_name="Generated password valid until"),
                ),
                ("failures", models.PositiveSmallIntegerField(default=0, verbose_name="Failed sign-ins")),
                ("epoch", models.PositiveIntegerField(default=0)),
                ("authenticator", models.CharField(blank=True, max_length=64, verbose_name="Authenticator app")),
                ("authenticator_step", models.BigIntegerField(default=0)),
                ("terms", models.PositiveSmallIntegerField(default=0, verbose_name="Accepted version of the terms")),
                ("terms_at", models.DateTimeField(blank=True, null=True, verbose_name="Terms accepted on")),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="users",
                        to="parties.party",
                        verbose_name="Party",
                    ),
                ),
            ],
            options={
                "verbose_name": "User",
                "verbose_name_plural": "Users",
            },
        ),
        migrations.CreateModel(
            name="RecoveryCode",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("digest", models.CharField(max_length=64)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recovery_codes",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=100, verbose_name="Name")),
                ("digest", models.CharField(max_length=64, unique=True, verbose_name="Token")),
                ("read_only", models.BooleanField(default=False, verbose_name="Read only")),
                ("expires_on", models.DateField(verbose_name="Valid until")),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="Created on"),
                ),
                ("used_at", models.DateTimeField(editable=False, null=True, verbose_name="Last used")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="User",
                    ),
                ),
            ],
            options={
                "verbose_name": "API token",
                "verbose_name_plural": "API tokens",
            },
        ),
    ]
