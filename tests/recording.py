"""The fleet is loaded once in each process, as any file is. Later tests get a copy of what that stored."""

from django.apps import apps
from django.db import connection, transaction
from django.utils import timezone

from common.dates import today
from core.database import insert_rows
from core.exchange import originals
from core.parties.models import Party
from tests import world


class RecordedLoad:
    def __init__(self, tables):
        self.tables, self.rows, self.ended = tables, None, None

    def play(self, clock):
        if today() != world.TODAY or Party._base_manager.exists():
            world.load(self.tables)  # another fixture came first, so the outcome would differ
        elif self.rows is None:
            world.load(self.tables)
            self.rows, self.ended = list(_stored()), timezone.now()
        else:
            originals.store(world.zipped(self.tables))
            with transaction.atomic():
                for table in self.rows:
                    insert_rows(*table)
                    _continue_after(table[0])
            clock.move_to(max(self.ended, timezone.now()))


def _continue_after(model):
    """A test of `restore` sets PostgreSQL's sequences back, and its rollback does not undo that."""
    if connection.vendor == "postgresql" and model._meta.auto_field:
        table, key = model._meta.db_table, model._meta.pk.column
        with connection.cursor() as cursor:
            cursor.execute(
                f"SELECT setval(own, greatest(nextval(own), (SELECT max({key}) FROM {table}))) "
                f"FROM pg_get_serial_sequence('{table}', '{key}') own"
            )


def _stored():
    """As the driver gives them. Django's own tables are filled by migrating."""
    for model in apps.get_models(include_auto_created=True):
        if not model._meta.app_config.name.startswith("django."):
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT * FROM {connection.ops.quote_name(model._meta.db_table)}")
                if rows := cursor.fetchall():
                    yield model, [column[0] for column in cursor.description], rows
