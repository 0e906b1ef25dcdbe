from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0002_indexes"),
        ("masterdata", "0001_initial"),
        ("parties", "0005_summaries_and_indexes"),
        ("stations", "0011_indexes"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="portfolio",
            index=models.Index(fields=["dso", "month", "gos", "last_day"], name="portfolios_by_message"),
        ),
        migrations.AddIndex(
            model_name="switch",
            index=models.Index(fields=["dso", "month", "direction", "gos", "last_day"], name="switches_by_message"),
        ),
    ]
