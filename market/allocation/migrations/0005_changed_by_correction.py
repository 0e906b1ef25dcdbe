from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("allocation", "0004_drop_deliveries_seen")]

    operations = [
        migrations.AddField(
            model_name="gosmonth",
            name="changed_by_correction",
            field=models.BooleanField(default=False, verbose_name="Changed by a correction"),
        ),
    ]
