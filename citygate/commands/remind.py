from argparse import ArgumentParser, Namespace

from django.conf import settings

from citygate.commands.options import a_date
from citygate.commands.output import tell
from citygate.commands.startup import database
from common.dates import today


def add_arguments(parser: ArgumentParser) -> None:
    about = "remind as on that day; the messages are really sent, and again when that day comes. Default: today"
    parser.add_argument("--as-of", type=a_date, metavar="DATE", help=about)


def run(options: Namespace) -> int:
    with database(create=False):
        from django.utils import timezone

        from core.notifications.delivery import drain
        from core.notifications.models import Outgoing, State
        from core.notifications.outbox import retry_waiting
        from core.notifications.reminders import remind

        digests, start = remind(options.as_of or today()), timezone.now()
        retry_waiting()
        drain()
        sent = Outgoing.objects.filter(sent_at__gte=start).count()
        filed = Outgoing.objects.filter(state=State.FILED, attempts__at__gte=start).distinct().count()
        refused = Outgoing.objects.filter(state=State.FAILED, attempts__at__gte=start)
        waiting = Outgoing.objects.filter(state=State.WAITING)
        for message in refused:
            tell(f"Refused for {message.address}: {message.cause}")
        for cause in waiting.exclude(cause="").order_by("cause").values_list("cause", flat=True).distinct():
            tell(f"Not delivered yet: {cause}")
        print(f"Digests made: {digests}. Messages sent: {sent}, refused: {len(refused)}, waiting: {waiting.count()}.")
    if filed:
        tell(f"Not sent, as EMAIL_URL or SMS_URL is not set, but written to {settings.OUTBOX_FOLDER}: {filed}.")
    return 0
