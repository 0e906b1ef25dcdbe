from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("statements", "0001_initial")]

    operations = [
        migrations.AddIndex(
            model_name="bookedline", index=models.Index(fields=["cost_id", "station", "date"], name="booked_as_it_is")
        )
    ]
