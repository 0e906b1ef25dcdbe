"""A row that is written while the row that it refers to is being removed. The foreign key refuses one of the two."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import IntegrityError
from django.db.models import ProtectedError

from common.faults import Stale


def as_stale(error: Exception) -> Exception:
    """Turn a foreign key violation into `Stale`: the row referred to was removed during the write.

    Foreign keys are checked when the outermost transaction ends, which can be after the service has returned.
    """
    code = getattr(error.__cause__, "sqlstate", None) or getattr(error.__cause__, "sqlite_errorname", None)
    return Stale() if code in ("23503", "SQLITE_CONSTRAINT_FOREIGNKEY") or isinstance(error, ProtectedError) else error


@contextmanager
def stale_if_orphaned() -> Iterator[None]:
    try:
        yield
    except IntegrityError as error:
        raise as_stale(error) from error.__cause__
