"""The second factor: a code by SMS, or an authenticator app with its recovery codes."""

import secrets
import time
from datetime import timedelta

import pyotp
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from accounts.models import RecoveryCode, User
from accounts.services.passwords import drop_authenticator, generate_password
from accounts.services.tokens import token_digest
from common.faults import Refused
from common.messages import Message, say
from common.text import fold
from core.database import advisory_lock
from core.notifications.emails import MessageText, paragraphs
from core.notifications.models import Outgoing, Purpose
from core.notifications.outbox import queue, withdraw
from core.priority import request_priority
from core.writing import Batch

SMS_MINUTES = 5
MOST_SMS, SMS_WINDOW_MINUTES = 10, 15
RECOVERY_CODES = 10
_STEP_SECONDS = 30


def send_sms_code(user: User) -> tuple[str, float]:
    """Queue a sign-in code, and return its digest and expiry time for the session to keep."""
    code, now = f"{secrets.randbelow(10**6):06}", timezone.now()
    until, topic = now + timedelta(minutes=SMS_MINUTES), f"code:{user.pk}"
    recipient = user.as_recipient().only("mobile")
    text = recipient.words(say("Your citygate code: {code}. Give it to nobody.", code=code))
    request_priority()
    with transaction.atomic():
        advisory_lock(topic)
        recent = Outgoing.objects.filter(topic=topic, created_at__gt=now - timedelta(minutes=SMS_WINDOW_MINUTES))
        if len(earlier := list(recent.values_list("pk", flat=True))) >= MOST_SMS:
            raise Refused.because(say("Too many codes were sent. Wait {minutes} minutes.", minutes=SMS_WINDOW_MINUTES))
        withdraw(earlier)
        message = MessageText(recipient.words(say("Sign-in code")), "", sms=text)
        queue(recipient, message, Purpose.ACCOUNT, topic, urgent=True, secret_until=until)
    return _sms_digest(user, code), until.timestamp()


def withdraw_codes(user: User) -> None:
    """Withdraw the user's recent codes, so that none stays readable in the outbox after a sign-in."""
    since = timezone.now() - timedelta(minutes=SMS_WINDOW_MINUTES)
    withdraw(list(Outgoing.objects.filter(topic=f"code:{user.pk}", created_at__gt=since).values_list("pk", flat=True)))


def is_sms_code(user: User, typed: str, digest: str, until: float) -> bool:
    return time.time() < until and constant_time_compare(_sms_digest(user, fold(typed)), digest)


def _sms_digest(user: User, code: str) -> str:
    return salted_hmac("accounts.sms", f"{user.pk}:{user.mobile}:{code}", algorithm="sha256").hexdigest()


def matching_time_step(secret: str, typed: str) -> int | None:
    """Return the TOTP time step of this code, if any. One step either way is allowed, for a phone's clock."""
    now, app = int(time.time()) // _STEP_SECONDS, pyotp.HOTP(secret)
    return next((step for step in (now - 1, now, now + 1) if constant_time_compare(app.at(step), fold(typed))), None)


def use_app_code(user: User, typed: str) -> bool:
    """Accept a code from the authenticator app, but each code only once."""
    step = matching_time_step(user.authenticator, typed)
    return bool(step and User.objects.filter(pk=user.pk, authenticator_step__lt=step).update(authenticator_step=step))


def use_recovery_code(user: User, typed: str) -> bool:
    return bool(RecoveryCode.objects.filter(user=user, digest=token_digest(fold(typed))).delete()[0])


def new_secret() -> str:
    return pyotp.random_base32()


def provisioning_uri(user: User, secret: str) -> str:
    return pyotp.TOTP(secret).provisioning_uri(user.email, issuer_name="citygate")


def enrol(batch: Batch, user: User, secret: str, typed: str) -> list[str]:
    """Stage the authenticator app, and return new recovery codes, which cannot be shown again."""
    if (step := matching_time_step(secret, typed)) is None:
        raise Refused.because(say("This code is not right. Is the phone’s clock right?"), "code")
    codes = [generate_password() for _ in range(RECOVERY_CODES)]
    batch.save(User, user, {"authenticator": secret, "authenticator_step": step})

    def keep_codes() -> None:
        user.recovery_codes.all().delete()
        RecoveryCode.objects.bulk_create(RecoveryCode(user=user, digest=token_digest(fold(each))) for each in codes)
        _tell(user, say("You now confirm your sign-ins with an authenticator app."))

    batch.after_write(keep_codes)
    return codes


def return_to_sms(batch: Batch, user: User) -> None:
    drop_authenticator(batch, user)
    batch.after_write(lambda: _tell(user, say("You now confirm your sign-ins with a code by SMS.")))


def drop_lost_authenticator(batch: Batch, user: User) -> None:
    drop_authenticator(batch, user)
    change = say(
        "citygate was restored from a backup, without the key of your authenticator app. You now confirm your "
        "sign-ins with a code by SMS. You can set up the app again under “My account”."
    )
    if user.is_active:
        batch.after_write(lambda: _tell(user, change, asked=False))


def _tell(user: User, change: Message, asked: bool = True) -> None:
    words = user.as_recipient().words
    body = paragraphs(words(change), words(say("If you did not ask for this, tell your SPOC.")) if asked else "")
    queue(
        user.as_recipient(),
        MessageText(words(say("Your sign-in has changed")), body),
        Purpose.ACCOUNT,
        user.audit_topic,
    )
