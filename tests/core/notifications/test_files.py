"""A secret in `outbox/` stays for as long as it is of use."""

from datetime import timedelta

import pytest

from core.notifications.delivery import drain, expire_secrets
from core.notifications.models import Outgoing
from core.notifications.outbox import withdraw
from core.scope import unscoped
from tests import world
from tests.core.notifications.actions import now, post

UNTIL = world.NOON + timedelta(hours=1)


@pytest.fixture
def folder(fleet, settings, tmp_path):
    """Gives the text of all its files, after the job that runs every minute if `swept`."""
    settings.OUTBOX_FOLDER = tmp_path

    def texts(swept=True):
        if swept:
            with unscoped():
                expire_secrets()
        return [path.read_text().split()[-1] for path in sorted(tmp_path.iterdir())]

    return texts


def test_a_secret_is_readable_until_it_expires_and_other_messages_stay(folder, clock):
    secret, _plain = post(mobile="+32470123456", body="1234", secret_until=UNTIL), post(mobile="+32470123456")
    drain()
    assert (folder(), now(secret).body) == (["1234", "Text"], "")
    clock.move_to(UNTIL)
    assert (folder(), now(secret).state) == (["Text"], "filed")


def test_a_secret_that_is_withdrawn_is_deleted_at_once(folder, django_capture_on_commit_callbacks):
    old, _new = (post(mobile="+32470123456", body=code, secret_until=UNTIL) for code in ("1234", "5678"))
    drain()
    with unscoped(), django_capture_on_commit_callbacks(execute=True):
        withdraw([old.pk])
    assert folder(swept=False) == ["5678"]


def test_a_secret_that_an_earlier_release_left_is_deleted(folder):
    message = post(mobile="+32470123456", body="1234", secret_until=UNTIL)
    drain()
    with unscoped():
        Outgoing.objects.filter(pk=message.pk).update(state="sent", secret_until=None)
    assert folder() == []


def test_a_secret_that_failed_cannot_be_sent_once_it_is_replaced(fleet, smtp):
    smtp.answers = {"a@noord.example": "550 5.1.1 No such user"}
    message = post("a@noord.example", body="1234", secret_until=UNTIL)
    drain()
    with unscoped():
        withdraw([message.pk])
    assert (now(message).state, now(message).body) == ("withdrawn", "")
