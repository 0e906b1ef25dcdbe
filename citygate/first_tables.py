"""Create a new database's tables as the last migrations leave them, which is far quicker than running those.

A migration that adds rows or a trigger to an empty database would be skipped here, so a test compares the result with
that of `migrate`.
"""

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder


def has_no_tables() -> bool:
    return set(connection.introspection.table_names()) <= {MigrationRecorder.Migration._meta.db_table}


def create_tables() -> None:
    """Create all tables and record the migrations as applied, in one transaction."""
    executor = MigrationExecutor(connection)
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in executor.loader.project_state().apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for app_label, name in executor.loader.graph.nodes:
            executor.recorder.record_applied(app_label, name)
    # Nothing is left to apply, but this sends `post_migrate`, which fills Django's own tables.
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
