import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("parties", "0002_watched_folder"),
        ("stations", "0003_stock"),
    ]

    operations = [
        migrations.CreateModel(
            name="Membership",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first", models.DateField()),
                ("last", models.DateField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="change",
            name="gos",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="stations.gos",
                verbose_name="Aggregated station (GOS)",
            ),
        ),
        migrations.AddField(
            model_name="change",
            name="leaves_gos",
            field=models.BooleanField(blank=True, null=True, verbose_name="Leaves its GOS"),
        ),
        migrations.AddField(
            model_name="station",
            name="current_gos",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="stations",
                to="stations.gos",
                verbose_name="Aggregated station (GOS)",
            ),
        ),
        migrations.AlterField(
            model_name="station",
            name="gos",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="stations.gos",
                verbose_name="Aggregated station (GOS)",
            ),
        ),
        migrations.AddConstraint(
            model_name="change",
            constraint=models.CheckConstraint(
                condition=models.Q(("gos", None), ("leaves_gos", None), _connector="OR"), name="joins_or_leaves"
            ),
        ),
        migrations.AddField(
            model_name="membership",
            name="dso",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="parties.party"),
        ),
        migrations.AddField(
            model_name="membership",
            name="gos",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="memberships", to="stations.gos"
            ),
        ),
        migrations.AddField(
            model_name="membership",
            name="station",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="memberships", to="stations.station"
            ),
        ),
    ]
