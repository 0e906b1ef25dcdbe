"""Two steps: the password, then a code. Between them the session holds who is half-way, and nobody is signed in.

While an account is being guessed at, the first step is *veiled*: every password leads on to the second, and only the
right one gets a code. A guesser then learns nothing, from however many sources, and the owner still gets in.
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

_HALF_WAY = "half_way"
_HALF_WAY_SECONDS = 15 * 60


def _for_nobody(view: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """There is no scope until it is known who this is."""

    @wraps(view)
    def run(request: HttpRequest) -> HttpResponse:
        with unscoped():
            return view(request)

    return run


@login_not_required
@sensitive_post_parameters()
@_for_nobody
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
                request.session[_HALF_WAY] = state | {"until": time.time() + _HALF_WAY_SECONDS, "next": target}
                return redirect("sign-in-code")
            form.add_error(None, _("The e-mail address or the password is not right."))
        except attempts.LockedOut as held:
            wait = held.seconds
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
    """Those that the demo came with. One that is made or reset in it signs in as in real life."""
    return User.objects.filter(is_active=True, password_until=None, pk__in=settings.DEMO_USERS).order_by("pk")


def _first_step(request: HttpRequest, email: str, password: str) -> dict[str, Any] | None:
    """What the session keeps for the second step. Its `hash` is empty behind a veil, if the password was wrong."""
    user = User.objects.select_related("party").filter(email=email).first()
    origin = origin_of(request, email, user)
    attempts.require_not_locked_out(origin)
    if not (fault := attempts.password_failure(user, password)):
        request_priority()  # it may be to report an incident
    with attempts.attempt_lock(origin):
        veiled = origin.is_guessed_at()
        state = {"user": user.pk if user else 0, "origin": astuple(origin), "veiled": veiled, "hash": "", "sms": None}
        if fault or not user:
            attempts.record_failure(origin, user, fault)
            return state if veiled else None
        if veiled:
            origin.count()  # as a wrong one is, until the code is given
        return state | {"hash": user.get_session_auth_hash(), "sms": _new_code(user, veiled)}


def _new_code(user: User, veiled: bool) -> tuple[str, float] | None:
    if not user.authenticator:
        with suppress(Refused) if veiled else nullcontext():
            return second_factor.send_sms_code(user)
    return None


@login_not_required
@sensitive_post_parameters()
@_for_nobody
def confirm(request: HttpRequest) -> HttpResponse:
    state = request.session.get(_HALF_WAY, {})
    if "origin" not in state or "cancel" in request.POST or time.time() > state["until"]:
        return _start_over(request)
    origin, veiled, wait = Origin(*state["origin"]), state["veiled"], 0
    named = User.objects.select_related("party").filter(pk=state["user"]).first()
    had_password = named and named.is_active and constant_time_compare(named.get_session_auth_hash(), state["hash"])
    user = named if had_password else None
    if not veiled and not user:
        return _start_over(request)
    if not veiled and origin.codes_locked_until():
        messages.error(request, _("Your account is locked. Your SPOC can unlock it."))
        return _start_over(request)
    if "again" in request.POST and (veiled or (user and not user.authenticator)):
        try:
            request.session[_HALF_WAY] = state | {"sms": user and _new_code(user, veiled)}
            if not veiled:
                messages.success(request, _("A new code is on its way."))
        except Refused as refusal:
            messages.error(request, get_translator()(refusal.faults[0].message))
        return redirect("sign-in-code")
    form = CodeForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            if not user:
                with attempts.attempt_lock(origin):
                    attempts.record_failure(origin, named, "password" if named else "unknown")
            elif method := attempts.check_code(
                origin, user, lambda: _method_of(user, form.cleaned_data["code"], state["sms"])
            ):
                return _finish(request, origin, user, method, state["next"])
            form.add_error("code", _("This code is not right, or no longer valid."))
        except attempts.LockedOut as held:
            wait = held.seconds
    context: dict[str, Any] = {"veiled": veiled, "minutes": second_factor.SMS_MINUTES, "to_files": not settings.SMS_URL}
    if user and not veiled:
        context |= {"by_app": bool(user.authenticator), "number": user.mobile[-2:]}
    return _page(request, "accounts/code.html", form, context, wait)


def _start_over(request: HttpRequest) -> HttpResponse:
    """The password is forgotten, but not the page that was asked for."""
    target = request.session.pop(_HALF_WAY, {}).get("next", "/")
    return redirect(url("sign-in") + ("" if target == "/" else f"?{urlencode({'next': target})}"))


def _method_of(user: User, typed: str, sms: tuple[str, float] | None) -> str:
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
    request.session.pop(_HALF_WAY, None)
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
