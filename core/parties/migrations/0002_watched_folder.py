from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("parties", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="auditentry",
            name="channel",
            field=models.CharField(
                choices=[
                    ("portal", "Portal"),
                    ("api", "API"),
                    ("system", "Command line"),
                    ("folder", "Watched folder"),
                ],
                max_length=8,
                verbose_name="Through",
            ),
        ),
        migrations.AddIndex(
            model_name="auditentry",
            index=models.Index(fields=["party_id", "action", "subject_id", "subject_type"], name="entries_to_count"),
        ),
    ]
