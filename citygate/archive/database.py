"""Opening the database for backup and restore."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg
from django.conf import settings
from django.db import Error, connection

from citygate.commands.startup import set_up
from common.faults import Refused
from common.messages import say
from core.scope import unscoped


@contextmanager
def without_migrating(create: bool = True) -> Iterator[None]:
    """Start Django unscoped. Unlike `startup.database`, this migrates, renews and seals nothing."""
    set_up()
    if not create and connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        message = say("There is no register in {folder}. Is CITYGATE_HOME right?", folder=str(settings.HOME))
        raise Refused.because(message)
    try:
        with unscoped():
            yield
    except (Error, psycopg.Error) as error:  # Django does not translate the errors of COPY
        raise Refused.because(say("The database cannot be used: {cause}", cause=str(error).strip())) from None
