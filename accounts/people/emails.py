"""The e-mails about accounts and requests, and who gets them.

No subject names a person. Each message has a topic, by which a user's removal finds it and erases its text.
"""

from collections.abc import Iterable

from accounts.models import User
from accounts.people.columns import GROUNDS
from accounts.people.models import AccessRequest, Block
from accounts.people.permissions import MANAGER_ROLES
from common.messages import Message, Translator, say, verbatim
from core.notifications.emails import MessageText, Recipient, link, paragraphs
from core.notifications.models import Purpose
from core.notifications.outbox import tell
from core.scope import Role


def admins() -> list[Recipient]:
    return _active(role=Role.ADMIN)


def spocs(party_id: int) -> list[Recipient]:
    """Return the party's active SPOCs or, if it has none, the admins."""
    return _active(party=party_id, role__in=MANAGER_ROLES) or admins()


def _active(**lookups: object) -> list[Recipient]:
    users = User.objects.filter(is_active=True, **lookups).select_related("party").order_by("pk")
    return [user.as_recipient() for user in users]


def send(
    recipients: Iterable[Recipient], topic: str, subject: Message, *lines: Message, path: str = "", sms: bool = False
) -> None:
    """Queue these lines as an e-mail, with a link to `path`. With `sms`, the first line also goes by SMS."""

    def compose(words: Translator) -> MessageText:
        texts = [words(line) for line in lines]
        return MessageText(words(subject), paragraphs(*texts, path and link(path)), sms=texts[0] if sms else "")

    tell(recipients, compose, Purpose.ACCOUNT, topic)


def tell_of_new_address(user: User, before: Recipient) -> None:
    """Tell the old address of the change. The new one is not named, as the old may have been a stranger's."""
    lines = []
    if before.mobile != user.mobile:
        lines.append(say("The mobile number of your citygate account was changed."))
    if before.email != user.email:
        lines.append(say("The e-mail address of your citygate account was changed."))
    lines.append(say("If you did not expect this, tell your SPOC or the TSO."))
    send([before], user.audit_topic, say("Your account was changed"), *lines, sms=before.mobile != user.mobile)


def tell_of_block(block: Block) -> None:
    user = block.user
    what = say("The TSO has blocked the account of {name} ({email}).", name=user.name, email=user.email)
    why = say("Ground: {ground}", ground=GROUNDS.labels[block.ground])
    send(_concerned(user), user.audit_topic, say("An account is blocked"), what, why, verbatim(block.note))


def tell_of_unblocking(user: User) -> None:
    what = say("The TSO has unblocked the account of {name} ({email}).", name=user.name, email=user.email)
    send(_concerned(user), user.audit_topic, say("An account is unblocked"), what)


def _concerned(user: User) -> list[Recipient]:
    return [user.as_recipient(), *(each for each in spocs(user.party_id) if each.email != user.email)]


def deciders(request: AccessRequest) -> list[Recipient]:
    return admins() if request.for_tso else spocs(request.party_id)
