from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("parties", "0005_summaries_and_indexes"),
        ("stations", "0010_check_months"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="membership",
            index=models.Index(fields=["gos", "dso"], name="memberships_by_gos_and_dso"),
        ),
        migrations.AddIndex(
            model_name="station",
            index=models.Index(fields=["current_dso", "code", "closed_on"], name="stations_of_dso"),
        ),
        migrations.AddIndex(
            model_name="station",
            index=models.Index(fields=["current_dso", "region"], name="regions_of_dso"),
        ),
        migrations.AddIndex(
            model_name="station",
            index=models.Index(
                condition=models.Q(("closed_on__isnull", False)), fields=["closed_on"], name="closed_stations"
            ),
        ),
    ]
