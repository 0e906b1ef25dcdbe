import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("parties", "0005_summaries_and_indexes"),
        ("reconciliation", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ShipperDelta",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.DateField()),
                ("shipper", models.CharField(max_length=40)),
                ("deltas", models.JSONField()),
                (
                    "dso",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="parties.party"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("month", "dso", "shipper"), name="shipper_delta_once")],
            },
        ),
    ]
