"""A new database's tables, made from where the migrations end.

Step by step, Django builds all related models again for each operation, which takes ten times as long. A migration that
must also run on an empty database, to add rows or a trigger, cannot be skipped like this: a test compares both ways.
"""

from collections.abc import Sequence

from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor


def make_if_new(executor: MigrationExecutor, plan: Sequence[tuple[Migration, bool]]) -> bool:
    """Returns whether the database had no tables, and so has now had the whole plan."""
    connection, loader = executor.connection, executor.loader
    if not plan or loader.applied_migrations or set(connection.introspection.table_names()) - {"django_migrations"}:
        return False
    state = loader.project_state([(migration.app_label, migration.name) for migration, _backwards in plan])
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in state.apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for migration, _backwards in plan:
            executor.record_migration(migration)  # type: ignore[call-arg, arg-type]
    return True
