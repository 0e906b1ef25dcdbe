from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("allocation", "0005_changed_by_correction"),
        ("parties", "0005_summaries_and_indexes"),
        ("stations", "0011_indexes"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="dispatch",
            index=models.Index(fields=["due"], name="dispatches_by_deadline"),
        ),
    ]
