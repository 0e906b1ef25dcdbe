from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("compliance", "0014_summaries_and_indexes"),
        ("energy", "0001_initial"),
        ("stations", "0011_indexes"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="correction",
            index=models.Index(fields=["end"], name="corrections_by_end"),
        ),
    ]
