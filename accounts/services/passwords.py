"""Generating, sending and changing passwords."""

import secrets
from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from accounts.lockout import forget_failures
from accounts.models import ACCOUNTS_LOCK, RecoveryCode, User
from common.faults import Refused
from common.messages import say
from core.notifications.emails import MessageText, link, paragraphs
from core.notifications.models import Medium, Outgoing, Purpose
from core.notifications.outbox import queue, withdraw
from core.scope import unscoped
from core.ui.cells import url
from core.writing import Batch

PASSWORD_HOURS = 72
# These limits count passwords and notices that a number was changed, but not sign-in codes.
SMS_PER_USER_AN_HOUR, SMS_PER_USER_A_DAY, SMS_PER_PARTY_A_DAY = 3, 6, 200


def generate_password() -> str:
    """Generate a password of 79 bits. It has no look-alike characters, because it is read from a screen."""
    return "-".join("".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(4)) for _ in range(4))


def reset_credentials(batch: Batch, user: User) -> str:
    """Stage and return a generated password, clear the lockout and drop the authenticator app.

    The caller must have checked the rights.
    """
    password, until = generate_password(), timezone.now() + timedelta(hours=PASSWORD_HOURS)
    batch.save(User, user, {"password": make_password(password), "password_until": until})
    clear_lockout(batch, user)
    batch.after_write(lambda: withdraw_credentials(user))
    drop_authenticator(batch, user)
    return password


def clear_lockout(batch: Batch, user: User) -> None:
    batch.save(User, user, {"locked_until": None})
    batch.after_write(lambda: forget_failures(user))


def withdraw_credentials(user: User) -> None:
    """Withdraw the messages that carry the user's generated password."""
    withdraw(list(Outgoing.objects.filter(topic=f"password:{user.pk}").values_list("pk", flat=True)))


def drop_authenticator(batch: Batch, user: User) -> None:
    batch.save(User, user, {"authenticator": ""})
    batch.after_write(lambda: RecoveryCode.objects.filter(user=user).delete())


def send_credentials(batch: Batch, user: User) -> None:
    """Reset the credentials, and send the user name by e-mail and the password by SMS (annex 7, §3.1)."""
    check_sms_limits(batch, user)
    password = reset_credentials(batch, user)
    batch.after_write(lambda: send_password(user, password))


def check_sms_limits(batch: Batch, user: User) -> None:
    """Refuse if too many SMS were sent. A SPOC chooses the number, and could flood any phone at the TSO's cost."""

    def check() -> None:
        now = timezone.now()
        with unscoped():
            texts = Outgoing.objects.filter(
                party=user.party_id, purpose=Purpose.ACCOUNT, medium=Medium.SMS, created_at__gt=now - timedelta(days=1)
            ).exclude(topic__startswith="code:")
        own = texts.filter(topic__in=(f"password:{user.pk}", user.audit_topic))
        if own.count() >= SMS_PER_USER_A_DAY:
            raise Refused.because(say("This user was sent too many SMS messages. Try again tomorrow."))
        if own.filter(created_at__gt=now - timedelta(hours=1)).count() >= SMS_PER_USER_AN_HOUR:
            raise Refused.because(say("This user was sent too many SMS messages. Try again in an hour."))
        if texts.count() >= SMS_PER_PARTY_A_DAY:
            raise Refused.because(say("This party’s users were sent too many SMS messages. Try again tomorrow."))

    batch.check(check, ACCOUNTS_LOCK)


def send_password(user: User, password: str) -> None:
    recipient, topic = user.as_recipient(), f"password:{user.pk}"
    words = recipient.words
    lines = (
        say("You have access to citygate for {party}.", party=user.party.name),
        say("Your user name: {name}", name=user.email),
        say("Your password comes by SMS. Sign in within {hours} hours, and choose your own.", hours=PASSWORD_HOURS),
    )
    mail = MessageText(words(say("Your access to citygate")), paragraphs(*map(words, lines), link(url("sign-in"))))
    queue(recipient.only("email"), mail, Purpose.ACCOUNT, topic, urgent=True)
    text = words(say("Your citygate password: {password}", password=password))
    sms = MessageText(words(say("Password")), "", sms=text)
    queue(recipient.only("mobile"), sms, Purpose.ACCOUNT, topic, urgent=True, secret_until=user.password_until)


def set_own_password(batch: Batch, user: User, password: str) -> None:
    batch.save(User, user, {"password": make_password(password), "password_until": None})
    clear_lockout(batch, user)
    batch.after_write(lambda: withdraw_credentials(user))
