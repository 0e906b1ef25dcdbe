from django.db import transaction

from core.notifications.emails import MessageText, Recipient
from core.notifications.models import Outgoing, Purpose
from core.notifications.outbox import queue
from core.parties.models import Party
from core.scope import unscoped
from tests import world


def post(email="", mobile="", subject="Subject", body="Text", party="NOORD", **options):
    """Queues a mail or an SMS, and gives its row."""
    recipient = Recipient(world.find(Party, code=party).pk, "Someone", email, mobile)
    with unscoped(), transaction.atomic():
        (message,) = queue(recipient, MessageText(subject, body, sms=body), Purpose.NOTICE, **options)
    return message


def now(message):
    return world.find(Outgoing, pk=message.pk)


def outcomes(message):
    with unscoped():
        return list(message.attempts.order_by("pk").values_list("outcome", flat=True))


def queued(**lookup):
    with unscoped():
        return list(Outgoing.objects.filter(**lookup).order_by("pk"))
