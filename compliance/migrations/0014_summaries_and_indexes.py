import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("compliance", "0013_past"),
        ("metering", "0007_summaries_and_indexes"),
        ("parties", "0005_summaries_and_indexes"),
        ("stations", "0011_indexes"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="RunOutcome",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("state", models.CharField(max_length=9)),
            ],
        ),
        migrations.RemoveIndex(
            model_name="obligation",
            name="obligations_by_due",
        ),
        migrations.RemoveIndex(
            model_name="obligation",
            name="obligations_per_year",
        ),
        migrations.RemoveIndex(
            model_name="seriescheck",
            name="declared_checks",
        ),
        migrations.AddField(
            model_name="instrumentstate",
            name="test_count",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="instrumentstate",
            name="voided_count",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AlterField(
            model_name="instrumentstate",
            name="station",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="stations.station",
            ),
        ),
        migrations.AlterField(
            model_name="instrumenttest",
            name="instrument",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="tests",
                to="compliance.instrument",
                verbose_name="Instrument",
            ),
        ),
        migrations.AddIndex(
            model_name="control",
            index=models.Index(
                condition=models.Q(("date_precision", "day"), _negated=True),
                fields=["date_precision"],
                name="rough_controls",
            ),
        ),
        migrations.AddIndex(
            model_name="finding",
            index=models.Index(fields=["code", "station"], name="findings_by_code"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["serial"], name="instruments_by_serial"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["kind", "stock"], name="instruments_by_kind"),
        ),
        migrations.AddIndex(
            model_name="instrumentplacement",
            index=models.Index(
                condition=models.Q(("removed_on__isnull", False)),
                fields=["station", "instrument", "removed_on"],
                name="instruments_that_left",
            ),
        ),
        migrations.AddIndex(
            model_name="instrumentstate",
            index=models.Index(
                fields=["station", "instrument", "stock", "test_count", "voided_count"], name="states_by_station"
            ),
        ),
        migrations.AddIndex(
            model_name="instrumentstate",
            index=models.Index(
                condition=models.Q(("due__isnull", False), ("placement__isnull", False)),
                fields=["due", "failed", "station", "placement"],
                name="due_tests_by_date",
            ),
        ),
        migrations.AddIndex(
            model_name="instrumentstate",
            index=models.Index(
                condition=models.Q(("due__isnull", False), ("placement__isnull", False)),
                fields=["station", "due", "failed", "placement", "stock"],
                name="due_tests_by_station",
            ),
        ),
        migrations.AddIndex(
            model_name="instrumenttest",
            index=models.Index(fields=["instrument", "date", "id", "voided"], name="tests_by_instrument"),
        ),
        migrations.AddIndex(
            model_name="instrumenttest",
            index=models.Index(condition=models.Q(("voided", False)), fields=["voided"], name="tests_that_count"),
        ),
        migrations.AddIndex(
            model_name="obligation",
            index=models.Index(fields=["due", "kind"], name="obligations_by_due"),
        ),
        migrations.AddIndex(
            model_name="obligation",
            index=models.Index(fields=["status", "year", "kind", "station"], name="obligations_per_year"),
        ),
        migrations.AddIndex(
            model_name="obligation",
            index=models.Index(
                condition=models.Q(("rough_start", ""), _negated=True), fields=["station"], name="rough_obligations"
            ),
        ),
        migrations.AddIndex(
            model_name="seriescheck",
            index=models.Index(
                condition=models.Q(("voided", False), ("declared", True)),
                fields=["date", "id", "station", "declared", "voided"],
                name="declared_checks",
            ),
        ),
        migrations.AddIndex(
            model_name="seriescheck",
            index=models.Index(
                condition=models.Q(("voided", False), ("declared", True)),
                fields=["station"],
                name="declared_by_station",
            ),
        ),
        migrations.AddIndex(
            model_name="seriescheck",
            index=models.Index(
                condition=models.Q(("date_precision", "day"), _negated=True), fields=["station"], name="rough_checks"
            ),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(fields=["status", "in_doubt", "station"], name="standings_to_count"),
        ),
        migrations.AddField(
            model_name="runoutcome",
            name="dismissal",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="compliance.rundecision"
            ),
        ),
        migrations.AddField(
            model_name="runoutcome",
            name="run",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="outcome", to="metering.seriesrun"
            ),
        ),
        migrations.AddField(
            model_name="runoutcome",
            name="series_check",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="compliance.seriescheck"
            ),
        ),
        migrations.AddField(
            model_name="runoutcome",
            name="station",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="stations.station"
            ),
        ),
        migrations.AddIndex(
            model_name="runoutcome",
            index=models.Index(fields=["state", "station"], name="outcomes_by_state"),
        ),
    ]
