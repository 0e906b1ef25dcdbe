"""Without processes, so these run with the rest of the suite."""

import errno
import sqlite3
from datetime import timedelta

import psycopg
import pytest
from django.db import OperationalError
from django.utils import timezone

from core.notifications import heartbeat
from core.ui.errors import server_error


def from_driver(cause, **details):
    vars(cause).update(details)
    error = OperationalError()
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (from_driver(psycopg.OperationalError()), 503),
        (from_driver(psycopg.errors.DiskFull()), 503),
        (from_driver(sqlite3.OperationalError(), sqlite_errorcode=sqlite3.SQLITE_IOERR_WRITE), 503),
        (OSError(errno.ENOSPC, "No space left on device"), 503),
        (from_driver(psycopg.errors.StatementTooComplex()), 500),
        (from_driver(sqlite3.OperationalError(), sqlite_errorcode=sqlite3.SQLITE_ERROR), 500),
        (KeyError(), 500),
    ],
)
def test_an_outage_is_told_apart_from_a_bug_without_asking_the_database(rf, error, status):
    try:
        raise error
    except Exception:
        assert server_error(rf.get("/")).status_code == status


def test_workers_that_look_by_themselves_are_neither_well_nor_stopped(db):
    long_ago = timezone.now() - timedelta(minutes=2)
    heartbeat.beat("jobs")
    heartbeat.beat("delivery", long_ago)
    heartbeat.beat(heartbeat.standby_of("delivery"))
    assert (heartbeat.scheduler_state(), heartbeat.scheduler_warnings()) == ("standby", [])
    heartbeat.beat(heartbeat.standby_of("delivery"), long_ago)
    assert heartbeat.scheduler_state() == "stopped"
