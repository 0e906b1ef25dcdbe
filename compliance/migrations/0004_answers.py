import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("compliance", "0003_authors"),
        ("parties", "0002_watched_folder"),
        ("stations", "0002_authors"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Acceptance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "side",
                    models.CharField(choices=[("tso", "TSO"), ("dso", "DSO")], max_length=3, verbose_name="Party"),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Not answered"),
                            ("acknowledged", "Acknowledged"),
                            ("disputed", "Disputed"),
                        ],
                        max_length=12,
                        verbose_name="Status",
                    ),
                ),
                ("waits", models.BooleanField()),
                ("since", models.DateTimeField()),
                ("before", models.JSONField(default=dict)),
            ],
        ),
        migrations.AlterModelOptions(
            name="answer",
            options={"verbose_name": "Answer to a record", "verbose_name_plural": "Answers to records"},
        ),
        migrations.AddField(
            model_name="answer",
            name="control",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="compliance.control",
                verbose_name="Control",
            ),
        ),
        migrations.AddField(
            model_name="answer",
            name="cost",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="compliance.cost",
                verbose_name="Cost",
            ),
        ),
        migrations.AddField(
            model_name="answer",
            name="placement",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="stations.placement",
                verbose_name="Placement",
            ),
        ),
        migrations.AddField(
            model_name="answer",
            name="series_check",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="compliance.seriescheck",
                verbose_name="Series check",
            ),
        ),
        migrations.AddField(
            model_name="answer",
            name="side",
            field=models.CharField(
                choices=[("tso", "TSO"), ("dso", "DSO")], default="dso", max_length=3, verbose_name="Party"
            ),
            preserve_default=False,
        ),
        migrations.AlterField(
            model_name="answer",
            name="report",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="answers",
                to="compliance.report",
                verbose_name="Report",
            ),
        ),
        migrations.AlterField(
            model_name="answer",
            name="state",
            field=models.CharField(
                choices=[("acknowledged", "Acknowledged"), ("disputed", "Disputed"), ("replied", "Replied")],
                max_length=12,
                verbose_name="Status",
            ),
        ),
        migrations.AddField(
            model_name="acceptance",
            name="control",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="compliance.control",
                verbose_name="Control",
            ),
        ),
        migrations.AddField(
            model_name="acceptance",
            name="cost",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="compliance.cost",
                verbose_name="Cost",
            ),
        ),
        migrations.AddField(
            model_name="acceptance",
            name="placement",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="stations.placement",
                verbose_name="Placement",
            ),
        ),
        migrations.AddField(
            model_name="acceptance",
            name="series_check",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="compliance.seriescheck",
                verbose_name="Series check",
            ),
        ),
        migrations.AddIndex(
            model_name="acceptance",
            index=models.Index(fields=["state", "waits", "side"], name="acceptances_to_count"),
        ),
        migrations.AddConstraint(
            model_name="acceptance",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("control__isnull", False),
                        ("cost__isnull", True),
                        ("placement__isnull", True),
                        ("series_check__isnull", True),
                    ),
                    models.Q(
                        ("control__isnull", True),
                        ("cost__isnull", True),
                        ("placement__isnull", True),
                        ("series_check__isnull", False),
                    ),
                    models.Q(
                        ("control__isnull", True),
                        ("cost__isnull", True),
                        ("placement__isnull", False),
                        ("series_check__isnull", True),
                    ),
                    models.Q(
                        ("control__isnull", True),
                        ("cost__isnull", False),
                        ("placement__isnull", True),
                        ("series_check__isnull", True),
                    ),
                    _connector="OR",
                ),
                name="acceptance_about_one_record",
            ),
        ),
        migrations.AddConstraint(
            model_name="acceptance",
            constraint=models.UniqueConstraint(fields=("control", "side"), name="control_accepted_once"),
        ),
        migrations.AddConstraint(
            model_name="acceptance",
            constraint=models.UniqueConstraint(fields=("series_check", "side"), name="series_check_accepted_once"),
        ),
        migrations.AddConstraint(
            model_name="acceptance",
            constraint=models.UniqueConstraint(fields=("placement", "side"), name="placement_accepted_once"),
        ),
        migrations.AddConstraint(
            model_name="acceptance",
            constraint=models.UniqueConstraint(fields=("cost", "side"), name="cost_accepted_once"),
        ),
    ]
