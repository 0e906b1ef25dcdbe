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
    ]
