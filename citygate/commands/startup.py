"""Starting Django for a command."""

import gc
import os
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

import django
from django.apps import apps
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command, execute_from_command_line, get_commands
from django.db import OperationalError, connection, connections
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from citygate.first_tables import create_tables, has_no_tables
from common.faults import Refused
from common.memory import without_cycle_collection
from common.messages import say
from common.resources import ROOT
from core.scope import unscoped


def set_up() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "citygate.settings")
    if apps.ready:
        return
    try:
        with without_cycle_collection():
            django.setup()
    except (OSError, ImproperlyConfigured) as error:
        raise Refused.because(say("citygate cannot start with these settings: {cause}", cause=str(error))) from None
    # The modules stay for good, so the collector need not search them; and migrating makes models by the thousand.
    gc.freeze()
    gc.set_threshold(20_000)


@contextmanager
def database(create: bool = True) -> Iterator[None]:
    """System work on a migrated, up-to-date database. Its audit entries are sealed at the end: no worker may run."""
    set_up()
    from compliance.assessments import renew_lapsed
    from core.audit.sealing import seal_waiting

    if not create and connection.vendor == "sqlite" and not os.path.exists(connection.settings_dict["NAME"]):  # noqa: PTH110
        message = say("There is no register in {folder}. Is CITYGATE_HOME right?", folder=str(settings.HOME))
        raise Refused.because(message)
    with _reachable():
        _migrate()
        renew_lapsed()
        with unscoped():
            yield
        seal_waiting()


def require_migrated() -> None:
    """For the production processes. They never migrate: others may still be running the release before."""
    with _reachable():
        executor = MigrationExecutor(connection)
    connection.close()
    _refuse_later_release(executor)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise Refused.because(say("The database is not ready for this release. Run `citygate migrate` first."))


def _refuse_later_release(executor: MigrationExecutor) -> None:
    known = executor.loader
    if known.applied_migrations.keys() - known.disk_migrations.keys():
        raise Refused.because(say("The database was migrated by a later release of citygate. Install that release."))


def require_redis() -> None:
    if not settings.REDIS_URL:
        raise Refused.because(say("This command needs REDIS_URL. Without Redis, use `citygate serve`."))


def prepare_for_children() -> None:
    """They run as `python -m`. They must find this code, also in a clone, and none in the working folder."""
    places = str(ROOT), os.environ.get("PYTHONPATH")
    os.environ |= {"PYTHONPATH": os.pathsep.join(filter(None, places)), "PYTHONSAFEPATH": "1"}


@contextmanager
def _reachable() -> Iterator[None]:
    try:
        yield
    except OperationalError as error:
        raise Refused.because(say("The database cannot be used: {cause}", cause=str(error).strip())) from None


@contextmanager
def _turn_to_migrate() -> Iterator[None]:
    """Machines that share a PostgreSQL database need not share a folder, so there the lock is in the database."""
    if connection.vendor != "postgresql":
        with FileLock(settings.HOME / "migrate.lock"):
            yield
        return
    with closing(connections.create_connection("default")) as holder, holder.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [zlib.crc32(b"migrate")])
        yield


def _migrate() -> None:
    with _turn_to_migrate():
        if has_no_tables():
            create_tables()
            return
        _refuse_later_release(executor := MigrationExecutor(connection))
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def run_django_command(name: str, arguments: list[str]) -> int:
    set_up()
    if name == "createsuperuser":
        raise Refused.because(say("Use `citygate adduser` with `--role admin`."))
    if name != "help" and name not in get_commands():
        raise Refused.because(say("“{name}” is not a command. `citygate --help` lists them.", name=name))
    with unscoped(), ExitStack() as stack:
        if name == "migrate" and not {"-h", "--help"} & set(arguments):
            stack.enter_context(_reachable())
            stack.enter_context(_turn_to_migrate())
            _refuse_later_release(MigrationExecutor(connection))
        execute_from_command_line(["citygate", name, *arguments])
    return 0
