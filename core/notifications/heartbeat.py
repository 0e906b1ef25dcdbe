"""Records when the workers last ran, and warns if messages cannot leave."""

from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

from common.messages import Message, say
from core.notifications.models import Pulse
from core.scope import unscoped

# How long each queue may go without a heartbeat. One is scheduled every ten seconds, but a worker may be busy.
MAX_SILENCE = {"delivery": timedelta(seconds=60), "jobs": timedelta(minutes=10)}
REMINDERS, REMINDERS_FAILED = "reminders", "reminders_failed"
_WARNINGS = {
    "stopped": say("The scheduler or a worker has stopped: messages and reminders wait. For anything urgent, call."),
    "failing": say("Today’s reminders could not be made, and are tried every minute. The server’s log has the cause."),
}


def beat(name: str, at: datetime | None = None) -> None:
    with unscoped():
        row = Pulse(name, at or timezone.now())
        Pulse.objects.bulk_create([row], update_conflicts=True, update_fields=["at"], unique_fields=["name"])


def last_beats() -> dict[str, datetime]:
    with unscoped():
        return dict(Pulse.objects.values_list("name", "at"))


def standby_of(queue: str) -> str:
    """Return the name of the heartbeat that a queue's worker writes while it runs without the scheduler."""
    return f"{queue}_standby"


def scheduler_state() -> str:
    """Return `ok`, `standby`, `stopped` or `failing`.

    A queue's heartbeat shows that the scheduler, the broker and a worker are all running.
    """
    beats, now = last_beats(), timezone.now()

    def is_heard(name: str, queue: str) -> bool:
        return name in beats and now - beats[name] <= MAX_SILENCE[queue]

    silent = [queue for queue in MAX_SILENCE if not is_heard(queue, queue)]
    if not all(is_heard(standby_of(queue), queue) for queue in silent):
        return "stopped"
    failed, succeeded = beats.get(REMINDERS_FAILED), beats.get(REMINDERS)
    if failed and (succeeded is None or succeeded < failed):
        return "failing"
    return "standby" if silent else "ok"


def scheduler_warnings() -> list[Message]:
    return [_WARNINGS[state]] if (state := scheduler_state()) in _WARNINGS else []


def troubles() -> list[Message]:
    """List everything that keeps messages from leaving. The demo has its own notice about the missing servers."""
    if settings.DEMO_PASSWORD:
        return scheduler_warnings()
    unset = {
        say("No mail server is set (EMAIL_URL): e-mail is written to files, and reaches nobody."): settings.EMAIL_URL,
        say("No SMS gateway is set (SMS_URL): text messages are written to files, and reach nobody."): settings.SMS_URL,
    }
    return scheduler_warnings() + [message for message, setting in unset.items() if not setting]
