import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("exchange", "0001_initial"),
        ("parties", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="inboxfile",
            name="actor",
            field=models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="inboxfile",
            name="actor_channel",
            field=models.CharField(blank=True, editable=False, max_length=8),
        ),
        migrations.AddField(
            model_name="inboxfile",
            name="attempts",
            field=models.PositiveSmallIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="inboxfile",
            name="channel",
            field=models.CharField(
                blank=True,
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
        migrations.AddField(
            model_name="inboxfile",
            name="is_bulk",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="inboxfile",
            name="leased_until",
            field=models.DateTimeField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="inboxfile",
            name="progress",
            field=models.PositiveSmallIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="inboxfile",
            name="receipt",
            field=models.UUIDField(editable=False, null=True, unique=True),
        ),
        migrations.AddField(
            model_name="inboxfile",
            name="refused_parts",
            field=models.PositiveIntegerField(default=0, verbose_name="Lines or values refused"),
        ),
        migrations.AddField(
            model_name="inboxfile",
            name="same_as",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="exchange.inboxfile",
                verbose_name="Repeat of",
            ),
        ),
        migrations.AddField(
            model_name="inboxfile",
            name="to_load",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AlterField(
            model_name="inboxfile",
            name="status",
            field=models.CharField(
                choices=[
                    ("queued", "In the queue"),
                    ("reading", "Being read"),
                    ("loading", "Being loaded"),
                    ("previewed", "Waiting to be loaded"),
                    ("loaded", "Loaded"),
                    ("unchanged", "Nothing new"),
                    ("refused", "Refused"),
                    ("discarded", "Discarded"),
                ],
                max_length=10,
                verbose_name="Status",
            ),
        ),
        migrations.AddIndex(
            model_name="inboxfile",
            index=models.Index(fields=["status", "party"], name="files_by_status"),
        ),
        migrations.AddIndex(
            model_name="inboxfile",
            index=models.Index(fields=["sha256"], name="files_by_content"),
        ),
    ]
