import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("metering", "0002_review_node_totals"),
        ("stations", "0004_dated_gos"),
    ]

    operations = [
        migrations.CreateModel(
            name="InfeedMark",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first", models.DateField()),
                ("last", models.DateField()),
                (
                    "gos",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="stations.gos"),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
