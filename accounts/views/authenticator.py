"""The pages that set up and remove an authenticator app."""

import segno
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from accounts.forms import EnrolmentForm, OwnPasswordForm
from accounts.queries import signed_in_user
from accounts.services import second_factor
from common.faults import Refused
from core.ui.fields import add_faults
from core.writing import commit

_SECRET = "authenticator_secret"


@sensitive_post_parameters()
def set_up(request: HttpRequest) -> HttpResponse:
    """Set up an app. The present second factor stays in force until the app has given a right code."""
    form = EnrolmentForm(request.POST if request.method == "POST" else None)
    user = form.user = signed_in_user(request)
    secret = request.session.setdefault(_SECRET, second_factor.new_secret())
    if form.is_valid():
        try:
            recovery = commit(second_factor.enrol, user, secret, form.cleaned_data["code"]).row
        except Refused as refusal:
            add_faults(form, refusal)
        else:
            del request.session[_SECRET]
            return render(request, "accounts/recovery.html", {"codes": recovery})
    picture = segno.make_qr(second_factor.provisioning_uri(user, secret)).svg_data_uri(scale=5, light="white")
    key = " ".join(secret[start : start + 4] for start in range(0, len(secret), 4))
    context = {"form": form, "picture": picture, "key": key}
    return render(request, "accounts/authenticator.html", context, status=400 if form.errors else 200)


@sensitive_post_parameters()
def remove(request: HttpRequest) -> HttpResponse:
    form = OwnPasswordForm(request.POST if request.method == "POST" else None)
    form.user = signed_in_user(request)
    if form.is_valid():
        commit(second_factor.return_to_sms, form.user)
        messages.success(request, _("You now confirm your sign-ins with a code by SMS."))
        return redirect("account")
    return render(request, "accounts/authenticator.html", {"form": form}, status=400 if form.errors else 200)
