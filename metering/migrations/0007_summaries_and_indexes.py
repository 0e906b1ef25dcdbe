import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("exchange", "0008_indexes"),
        ("metering", "0006_share_flags"),
        ("parties", "0005_summaries_and_indexes"),
        ("stations", "0011_indexes"),
    ]

    operations = [
        migrations.CreateModel(
            name="CatalogueEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=12)),
                ("node", models.CharField(blank=True, max_length=40)),
                ("commodity", models.CharField(max_length=11)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
            ],
        ),
        migrations.CreateModel(
            name="SequenceGap",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sender", models.CharField(max_length=13)),
                ("receiver", models.CharField(max_length=13)),
                ("kind", models.CharField(max_length=6)),
                ("first", models.PositiveIntegerField()),
                ("last", models.PositiveIntegerField()),
                ("count", models.PositiveIntegerField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddIndex(
            model_name="accesspoint",
            index=models.Index(fields=["ean"], name="access_points_by_ean"),
        ),
        migrations.AddIndex(
            model_name="point",
            index=models.Index(fields=["station", "access_point", "set_aside"], name="points_by_link"),
        ),
        migrations.AddField(
            model_name="catalogueentry",
            name="access_point",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="metering.accesspoint"
            ),
        ),
        migrations.AddField(
            model_name="catalogueentry",
            name="dso",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="parties.party"
            ),
        ),
        migrations.AddField(
            model_name="catalogueentry",
            name="line",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name="+", to="stations.line"
            ),
        ),
        migrations.AddField(
            model_name="catalogueentry",
            name="point",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="metering.point"),
        ),
        migrations.AddField(
            model_name="catalogueentry",
            name="station",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="stations.station",
            ),
        ),
        migrations.AddField(
            model_name="sequencegap",
            name="dso",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="parties.party"
            ),
        ),
        migrations.AddField(
            model_name="sequencegap",
            name="file",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="exchange.inboxfile"
            ),
        ),
        migrations.AddIndex(
            model_name="catalogueentry",
            index=models.Index(fields=["station", "kind"], name="catalogue_by_station"),
        ),
    ]
