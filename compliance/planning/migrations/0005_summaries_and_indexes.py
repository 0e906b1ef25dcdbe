from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("compliance", "0014_summaries_and_indexes"),
        ("operations", "0004_agreeing_dates"),
        ("parties", "0005_summaries_and_indexes"),
        ("planning", "0004_planning_a_year"),
        ("stations", "0011_indexes"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="plan",
            name="ahead",
            field=models.PositiveSmallIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="plan",
            name="due",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="plan",
            name="due_status",
            field=models.CharField(blank=True, editable=False, max_length=10),
        ),
        migrations.AddField(
            model_name="plan",
            name="progress",
            field=models.CharField(
                choices=[("to_do", "To Do"), ("done", "Done"), ("lapsed", "Lapsed")],
                default="to_do",
                editable=False,
                max_length=6,
            ),
        ),
        migrations.AddField(
            model_name="plan",
            name="serial",
            field=models.CharField(blank=True, editable=False, max_length=160),
        ),
        migrations.AddIndex(
            model_name="plan",
            index=models.Index(
                condition=models.Q(("progress", "to_do")),
                fields=["date", "kind", "station", "progress"],
                name="open_plans_by_date",
            ),
        ),
        migrations.AddIndex(
            model_name="plan",
            index=models.Index(
                condition=models.Q(("ahead", 0), ("progress", "to_do")),
                fields=["due", "kind", "station", "progress", "ahead"],
                name="next_plans_by_due",
            ),
        ),
        migrations.AddIndex(
            model_name="plan",
            index=models.Index(
                fields=["station", "progress", "date", "kind", "due", "ahead", "person"], name="plans_by_station"
            ),
        ),
        migrations.AddIndex(
            model_name="plan",
            index=models.Index(fields=["person", "progress", "date"], name="plans_by_person"),
        ),
        migrations.AddIndex(
            model_name="plan",
            index=models.Index(
                fields=["awaits", "date", "station", "person", "state", "offered_date", "date_before", "progress"],
                name="plans_to_answer",
            ),
        ),
    ]
