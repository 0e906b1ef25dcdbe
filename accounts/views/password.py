"""The pages for choosing a password and accepting the terms of use."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from accounts.forms import FirstPasswordForm, NextPasswordForm
from accounts.queries import signed_in_user
from accounts.services.passwords import set_own_password
from accounts.services.users import TERMS_VERSION, accept_terms
from core.ui.forms import next_page
from core.writing import commit

# The menu is hidden while this page is required, because each of its links would redirect back here.
_NO_MENU = {"viewer": None}


@sensitive_post_parameters()
def change_password(request: HttpRequest) -> HttpResponse:
    user = signed_in_user(request)
    first = user.password_until is not None
    form = (FirstPasswordForm if first else NextPasswordForm)(user, request.POST if request.method == "POST" else None)
    form.fields["new_password1"].help_text = _("At least 12 characters, and not a common password.")
    if form.is_valid():
        commit(set_own_password, user, form.cleaned_data["new_password1"])
        update_session_auth_hash(request, user)
        messages.success(request, _("Your password is changed."))
        return redirect((next_page(request) or "/") if first else "account")
    context = {"form": form, "first": first} | (_NO_MENU if first else {})
    return render(request, "accounts/password.html", context, status=400 if form.errors else 200)


@login_not_required
def terms_of_use(request: HttpRequest) -> HttpResponse:
    user = signed_in_user(request) if request.user.is_authenticated else None
    if user and request.POST.get("version") == str(TERMS_VERSION):
        commit(accept_terms, user)
        return redirect(next_page(request) or "/")
    asked = user and user.terms != TERMS_VERSION
    context = {"version": TERMS_VERSION, "asked": asked}
    return render(request, "accounts/terms.html", context | (_NO_MENU if asked else {}))
