"""Generated passwords, and those that people choose."""

import secrets
from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from accounts.models import RecoveryCode, User
from common.messages import say
from notifications.letters import Letter, link, paragraphs
from notifications.models import Outgoing, Purpose
from notifications.outbox import queue, withdraw
from parties.writing import Batch
from ui.cells import url

HOURS = 72


def generate_password() -> str:
    """Without look-alike characters, as it is read from a screen; 79 bits."""
    return "-".join("".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(4)) for _ in range(4))


def start_afresh(batch: Batch, user: User) -> str:
    """A generated password, no lock and no authenticator app. The caller has checked the rights."""
    password, until = generate_password(), timezone.now() + timedelta(hours=HOURS)
    batch.save(User, user, {"password": make_password(password), "password_until": until, "failures": 0})
    drop_authenticator(batch, user)
    return password


def drop_authenticator(batch: Batch, user: User) -> None:
    batch.save(User, user, {"authenticator": ""})
    batch.then(lambda: RecoveryCode.objects.filter(user=user).delete())


def send_credentials(batch: Batch, user: User) -> None:
    """`start_afresh`, with the user name by e-mail and the password by SMS (annex 7, §3.1). Nobody else sees it."""
    password = start_afresh(batch, user)
    batch.then(lambda: _send(user, password))


def _send(user: User, password: str) -> None:
    recipient, topic = user.as_recipient(), f"password:{user.pk}"
    words = recipient.words
    withdraw(list(Outgoing.objects.filter(topic=topic).values_list("pk", flat=True)))
    lines = (
        say("You have access to citygate for {party}.", party=user.party.name),
        say("Your user name: {name}", name=user.email),
        say("Your password comes by SMS. Sign in within {hours} hours, and choose your own.", hours=HOURS),
    )
    mail = Letter(words(say("Your access to citygate")), paragraphs(*map(words, lines), link(url("sign-in"))))
    queue(recipient.only("email"), mail, Purpose.ACCOUNT, topic, urgent=True)
    text = words(say("Your citygate password: {password}", password=password))
    sms = Letter(words(say("Password")), "", sms=text)
    queue(recipient.only("mobile"), sms, Purpose.ACCOUNT, topic, urgent=True, secret_until=user.password_until)


def choose_password(batch: Batch, user: User, password: str) -> None:
    batch.save(User, user, {"password": make_password(password), "password_until": None})
