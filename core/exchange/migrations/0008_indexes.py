from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("exchange", "0007_job_step"),
        ("parties", "0005_summaries_and_indexes"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="inboxfile",
            index=models.Index(fields=["type", "party"], name="files_by_type"),
        ),
    ]
