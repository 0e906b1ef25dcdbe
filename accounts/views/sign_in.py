"""Two steps: the password, then a code. Between them the session holds who is half-way, and nobody is signed in."""

import time
from collections.abc import Callable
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
from django.utils.translation import gettext_lazy
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts import attempts, codes
from accounts.limits import FAILED_SIGN_INS, client_address
from accounts.models import User
from common.faults import Refused
from parties.scope import unscoped
from ui.cells import url
from ui.fields import add_faults
from ui.forms import next_page
from ui.wording import wording

_HALF_WAY = "half_way"
_HALF_WAY_SECONDS = 15 * 60


def _for_nobody(view: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """There is no scope until it is known who this is."""

    @wraps(view)
    def run(request: HttpRequest) -> HttpResponse:
        with unscoped():
            return view(request)

    return run


class PasswordForm(forms.Form):
    username = forms.CharField(
        label=gettext_lazy("E-mail address"),
        max_length=254,
        widget=forms.TextInput({"autofocus": True, "autocomplete": "username", "inputmode": "email"}),
    )
    password = forms.CharField(
        label=gettext_lazy("Password"),
        strip=False,
        max_length=1_000,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


class CodeForm(forms.Form):
    code = forms.CharField(
        label=gettext_lazy("Code"),
        max_length=40,
        widget=forms.TextInput({"autofocus": True, "autocomplete": "one-time-code", "autocapitalize": "none"}),
    )


@login_not_required
@sensitive_post_parameters()
@_for_nobody
def sign_in(request: HttpRequest) -> HttpResponse:
    target = next_page(request) or "/"
    if request.user.is_authenticated:
        return redirect(target)
    form = PasswordForm(request.POST if request.method == "POST" else None)
    if form.is_valid() and not _held_back(request, form):
        email, password = form.cleaned_data["username"], form.cleaned_data["password"]
        if password == settings.DEMO_PASSWORD and (user := _demo_users().filter(email=email).first()):
            return _finish(request, user, "demo", target)
        if user := attempts.user_with(email, password):
            try:
                return _begin(request, user, target)
            except Refused as refusal:
                add_faults(form, refusal)
        else:
            FAILED_SIGN_INS.count(client_address(request))
            form.add_error(None, _("The e-mail address or the password is not right."))
    context = {
        "next": target,
        "no_users": not User.objects.exists(),
        "demo_users": list(_demo_users()) if settings.DEMO_PASSWORD else [],
        "demo_password": settings.DEMO_PASSWORD,
    }
    return _page(request, "accounts/sign_in.html", form, context)


def _demo_users() -> Any:
    """Those that the demo came with. One that is made or reset in it signs in as in real life."""
    return User.objects.filter(is_active=True, password_until=None, pk__in=settings.DEMO_USERS).order_by("pk")


def _begin(request: HttpRequest, user: User, target: str) -> HttpResponse:
    sms = None if user.authenticator else codes.send_sms_code(user)
    request.session.cycle_key()
    who = {"user": user.pk, "hash": user.get_session_auth_hash(), "until": time.time() + _HALF_WAY_SECONDS}
    request.session[_HALF_WAY] = who | {"sms": sms, "next": target}
    return redirect("sign-in-code")


@login_not_required
@sensitive_post_parameters()
@_for_nobody
def confirm(request: HttpRequest) -> HttpResponse:
    state = request.session.get(_HALF_WAY, {})
    user = User.objects.select_related("party").filter(pk=state.get("user", 0), is_active=True).first()
    if (
        not user
        or "cancel" in request.POST
        or time.time() > state["until"]
        or not constant_time_compare(user.get_session_auth_hash(), state["hash"])
    ):
        return _start_over(request)
    if user.is_locked:
        messages.error(request, _("Your account is locked. Your SPOC can unlock it."))
        return _start_over(request)
    if "again" in request.POST and not user.authenticator:
        try:
            request.session[_HALF_WAY] = state | {"sms": codes.send_sms_code(user)}
            messages.success(request, _("A new code is on its way."))
        except Refused as refusal:
            messages.error(request, wording()(refusal.faults[0].message))
        return redirect("sign-in-code")
    form = CodeForm(request.POST if request.method == "POST" else None)
    if form.is_valid() and not _held_back(request, form):
        method = _method_of(user, form.cleaned_data["code"], state["sms"])
        if attempts.passes(user, bool(method), "code"):
            return _finish(request, user, method, state["next"])
        FAILED_SIGN_INS.count(client_address(request))
        if user.is_locked:
            return redirect("sign-in-code")
        form.add_error("code", _("This code is not right, or no longer valid."))
    context = {"by_app": bool(user.authenticator), "number": user.mobile[-2:], "minutes": codes.SMS_MINUTES}
    return _page(request, "accounts/code.html", form, context | {"to_files": not settings.SMS_URL})


def _start_over(request: HttpRequest) -> HttpResponse:
    """The password is forgotten, but not the page that was asked for."""
    target = request.session.pop(_HALF_WAY, {}).get("next", "/")
    return redirect(url("sign-in") + ("" if target == "/" else f"?{urlencode({'next': target})}"))


def _method_of(user: User, typed: str, sms: tuple[str, float] | None) -> str:
    if not user.authenticator:
        return "sms" if sms and codes.is_sms_code(user, typed, *sms) else ""
    return "app" if codes.use_app_code(user, typed) else "recovery" if codes.use_recovery_code(user, typed) else ""


def _finish(request: HttpRequest, user: User, method: str, target: str) -> HttpResponse:
    attempts.signed_in(user, method)
    request.session.pop(_HALF_WAY, None)
    auth.login(request, user)
    if method == "recovery":
        left = user.recovery_codes.count()
        messages.warning(
            request, _("Recovery codes left: %(number)s. Set up the app again for new ones.") % {"number": left}
        )
    return redirect(target)


def _held_back(request: HttpRequest, form: forms.Form) -> bool:
    if FAILED_SIGN_INS.wait(client_address(request)):
        too_many = _("Too many sign-ins from this address have failed. Wait ten minutes.")
        form.add_error(None, forms.ValidationError(too_many, "too_many"))
    return bool(form.errors)


def _page(request: HttpRequest, template: str, form: forms.Form, context: dict[str, Any]) -> HttpResponse:
    response = render(request, template, context | {"form": form})
    if form.has_error("__all__", "too_many"):
        response.status_code, response["Retry-After"] = 429, FAILED_SIGN_INS.wait(client_address(request))
    return response


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    return redirect("sign-in")
