from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("exchange", "0008_indexes"),
        ("market", "0001_initial"),
        ("parties", "0005_summaries_and_indexes"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="marketmessage",
            index=models.Index(fields=["dso", "month", "type"], name="market_messages_by_month"),
        ),
    ]
