from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("parties", "0004_receipts_and_unsent_forms"),
    ]

    operations = [
        migrations.CreateModel(
            name="Tally",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("subject_type", models.CharField(max_length=64)),
                ("party_id", models.BigIntegerField(null=True)),
                ("action", models.CharField(max_length=8)),
                ("channel", models.CharField(max_length=8)),
                ("subject_id", models.BigIntegerField()),
                ("topic", models.CharField(blank=True, max_length=32)),
                ("label", models.CharField(blank=True, max_length=255)),
                ("entries", models.BigIntegerField()),
            ],
        ),
        migrations.RemoveIndex(
            model_name="auditentry",
            name="entries_to_count",
        ),
        migrations.AlterField(
            model_name="auditentry",
            name="topic",
            field=models.CharField(blank=True, max_length=32),
        ),
        migrations.AddIndex(
            model_name="auditentry",
            index=models.Index(fields=["subject_id", "subject_type", "party_id"], name="entries_of_subject"),
        ),
        migrations.AddIndex(
            model_name="auditentry",
            index=models.Index(fields=["topic", "party_id"], name="entries_of_topic"),
        ),
    ]
