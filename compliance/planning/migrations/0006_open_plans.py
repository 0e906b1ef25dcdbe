from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("planning", "0005_plan_states")]

    operations = [
        migrations.RemoveIndex(model_name="plan", name="plans_by_progress"),
        migrations.RemoveIndex(model_name="plan", name="plans_by_turn"),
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
        migrations.AddIndex(model_name="plan", index=models.Index(fields=["awaits", "date"], name="plans_to_answer")),
    ]
