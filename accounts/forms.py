"""The forms for signing in and for a user's own account."""

from typing import Any

from django import forms
from django.contrib.auth.forms import SetPasswordForm
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.lockout import Origin
from accounts.models import User
from accounts.services import attempts
from core.scope import unscoped


class OwnPasswordForm(forms.Form):
    """Asks for the present password, so that a page left open is not enough to change how its user signs in."""

    old_password = forms.CharField(
        label=gettext_lazy("Your present password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )
    user: User

    def clean_old_password(self) -> str:
        origin = Origin.of(self.user.email, f"signed in:{self.user.pk}", is_known=True)
        try:
            with unscoped():
                attempts.require_not_locked_out(origin)
                right = self.user.check_password(self.cleaned_data["old_password"])
                with attempts.attempt_lock(origin):
                    if not right:
                        origin.count_failure()
        except attempts.LockedOut:
            raise forms.ValidationError(_("Too many wrong passwords. Wait ten minutes.")) from None
        if not right:
            raise forms.ValidationError(_("This password is not right."))
        return ""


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


class FirstPasswordForm(SetPasswordForm):
    def clean(self) -> Any:
        cleaned = super().clean()
        # This check comes last, or its error would reveal whether a guess is the present password.
        if not self.errors and self.user.check_password(self.cleaned_data["new_password1"]):
            raise forms.ValidationError({"new_password1": _("Choose another password than the present one.")})
        return cleaned


class NextPasswordForm(FirstPasswordForm, OwnPasswordForm):
    field_order = ["old_password"]


class EnrolmentForm(OwnPasswordForm):
    code = forms.CharField(
        label=gettext_lazy("The code that the app shows"),
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )


class TokenForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("What it is for"), max_length=100)
    expires_on = forms.CharField(
        label=gettext_lazy("Valid until"), required=False, widget=forms.DateInput({"type": "date"})
    )
    read_only = forms.BooleanField(label=gettext_lazy("Read only"), required=False)
