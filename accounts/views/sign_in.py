"""Signing in, in two steps: the password, then a code. Between them the session holds the pending sign-in.

While an account is under attack, the first step hides its result: every password leads to the second step, but only the
right one gets a code. An attacker learns nothing, from however many sources, and the owner can still sign in.
"""

import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import astuple
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.forms import CodeForm, PasswordForm
from accounts.lockout import Origin, origin_of, remember_browser
from accounts.models import User
from accounts.services import attempts, second_factor
from common.faults import Refused
from common.text import tidy
from core.priority import request_priority
from core.scope import unscoped
from core.ui.cells import url
from core.ui.fields import add_faults
from core.ui.forms import next_page
from core.ui.i18n import get_translator

_PENDING = "half_way"
_PENDING_SECONDS = 15 * 60


def _unscoped_view(view: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Run the view unscoped, because nobody is signed in yet."""

    @wraps(view)
    def run(request: HttpRequest) -> HttpResponse:
        with unscoped():
            return view(request)

    return run


@login_not_required
@sensitive_post_parameters()
@_unscoped_view
def sign_in(request: HttpRequest) -> HttpResponse:
    target = next_page(request) or "/"
    if request.user.is_authenticated:
        return redirect(target)
    form = PasswordForm(request.POST if request.method == "POST" else None)
    wait = 0
    if form.is_valid():
        email, password = tidy(form.cleaned_data["username"]).lower(), form.cleaned_data["password"]
        if password == settings.DEMO_PASSWORD and (user := _demo_users().filter(email=email).first()):
            return _finish(request, origin_of(request, email, user), user, "demo", target)
        try:
            if state := _first_step(request, email, password):
                request.session.cycle_key()
                request.session[_PENDING] = state | {"until": time.time() + _PENDING_SECONDS, "next": target}
                return redirect("sign-in-code")
            form.add_error(None, _("The e-mail address or the password is not right."))
        except attempts.LockedOut as lockout:
            wait = lockout.seconds
        except Refused as refusal:
            add_faults(form, refusal)
    context = {
        "next": target,
        "no_users": not User.objects.exists(),
        "demo_users": list(_demo_users()) if settings.DEMO_PASSWORD else [],
        "demo_password": settings.DEMO_PASSWORD,
    }
    return _page(request, "accounts/sign_in.html", form, context, wait)


def _demo_users() -> Any:
    """Return the users that came with the demo. One who is added or reset in it signs in the normal way."""
    return User.objects.filter(is_active=True, password_until=None, pk__in=settings.DEMO_USERS).order_by("pk")


def _first_step(request: HttpRequest, email: str, password: str) -> dict[str, Any] | None:
    """Check the password, and return what the session keeps for the second step, or None to refuse.

    If the result is hidden and the password was wrong, `hash` is empty.
    """
    user = User.objects.select_related("party").filter(email=email).first()
    origin = origin_of(request, email, user)
    attempts.require_not_locked_out(origin)
    if not (fault := attempts.password_failure(user, password)):
        request_priority()  # the user may be signing in to report an incident
    with attempts.attempt_lock(origin):
        hide_result = origin.is_under_attack()
        state = {
            "user": user.pk if user else 0,
            "origin": astuple(origin),
            "veiled": hide_result,  # open sessions hold it under this key
            "hash": "",
            "sms": None,
        }
        if fault or not user:
            attempts.record_failure(origin, user, fault)
            return state if hide_result else None
        if hide_result:
            origin.count_failure()  # a right password counts as a failure too, until the code is given
        return state | {"hash": user.get_session_auth_hash(), "sms": _new_code(user, hide_result)}


def _new_code(user: User, hide_result: bool) -> tuple[str, float] | None:
    if not user.authenticator:
        with suppress(Refused) if hide_result else nullcontext():
            return second_factor.send_sms_code(user)
    return None


@login_not_required
@sensitive_post_parameters()
@_unscoped_view
def confirm(request: HttpRequest) -> HttpResponse:
    """Ask for the code, which is the second step."""
    state = request.session.get(_PENDING, {})
    if "origin" not in state or "cancel" in request.POST or time.time() > state["until"]:
        return _start_over(request)
    origin, hide_result, wait = Origin(*state["origin"]), state["veiled"], 0
    claimed = User.objects.select_related("party").filter(pk=state["user"]).first()
    had_password = (
        claimed and claimed.is_active and constant_time_compare(claimed.get_session_auth_hash(), state["hash"])
    )
    user = claimed if had_password else None
    if not hide_result and not user:
        return _start_over(request)
    if not hide_result and origin.codes_locked_until():
        messages.error(request, _("Your account is locked. Your SPOC can unlock it."))
        return _start_over(request)
    if "again" in request.POST and (hide_result or (user and not user.authenticator)):
        try:
            request.session[_PENDING] = state | {"sms": user and _new_code(user, hide_result)}
            if not hide_result:
                messages.success(request, _("A new code is on its way."))
        except Refused as refusal:
            messages.error(request, get_translator()(refusal.faults[0].message))
        return redirect("sign-in-code")
    form = CodeForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            if not user:
                with attempts.attempt_lock(origin):
                    attempts.record_failure(origin, claimed, "password" if claimed else "unknown")
            elif method := attempts.check_code(
                origin, user, lambda: _kind_of_code(user, form.cleaned_data["code"], state["sms"])
            ):
                return _finish(request, origin, user, method, state["next"])
            form.add_error("code", _("This code is not right, or no longer valid."))
        except attempts.LockedOut as lockout:
            wait = lockout.seconds
    context: dict[str, Any] = {
        "hide_result": hide_result,
        "minutes": second_factor.SMS_MINUTES,
        "to_files": not settings.SMS_URL,
    }
    if user and not hide_result:
        context |= {"by_app": bool(user.authenticator), "number": user.mobile[-2:]}
    return _page(request, "accounts/code.html", form, context, wait)


def _start_over(request: HttpRequest) -> HttpResponse:
    """Drop the pending sign-in and return to the first step, keeping the page that was asked for."""
    target = request.session.pop(_PENDING, {}).get("next", "/")
    return redirect(url("sign-in") + ("" if target == "/" else f"?{urlencode({'next': target})}"))


def _kind_of_code(user: User, typed: str, sms: tuple[str, float] | None) -> str:
    """Return "sms", "app" or "recovery" for a right code, and "" for a wrong one."""
    if not user.authenticator:
        return "sms" if sms and second_factor.is_sms_code(user, typed, *sms) else ""
    return (
        "app"
        if second_factor.use_app_code(user, typed)
        else "recovery"
        if second_factor.use_recovery_code(user, typed)
        else ""
    )


def _finish(request: HttpRequest, origin: Origin, user: User, method: str, target: str) -> HttpResponse:
    attempts.record_sign_in(origin, user, method)
    request.session.pop(_PENDING, None)
    auth.login(request, user)
    if method == "recovery":
        left = user.recovery_codes.count()
        messages.warning(
            request, _("Recovery codes left: %(number)s. Set up the app again for new ones.") % {"number": left}
        )
    remember_browser(response := redirect(target), user)
    return response


def _page(request: HttpRequest, template: str, form: forms.Form, context: dict[str, Any], wait: int) -> HttpResponse:
    if wait:
        form.add_error(None, _("Too many sign-ins from this address have failed. Wait ten minutes."))
    response = render(request, template, context | {"form": form})
    if wait:
        response.status_code, response["Retry-After"] = 429, wait
    return response


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    return redirect("sign-in")
