from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from common.faults import Refused
from common.messages import say
from contacts import services
from contacts.columns import CONTACTS, INVOICING, RECORDED_CALLS
from contacts.models import Contact, RecordedCall, Sheet
from core.models import Tracked
from core.parties.admin import ServiceAdmin, ServiceForm
from core.parties.models import Party
from core.writing import commit


class ContactForm(ServiceForm):
    table = CONTACTS

    def stage(self, stored: Contact | None, values: dict[str, Any]) -> Contact:
        return services.save_contact(self.batch, stored, values)


class RecordedCallForm(ServiceForm):
    table = RECORDED_CALLS

    def stage(self, stored: RecordedCall | None, values: dict[str, Any]) -> RecordedCall:
        return services.save_recorded_call(self.batch, stored, values)


class SheetForm(ServiceForm):
    table = INVOICING

    company = forms.CharField(label=_("Name and legal form"), widget=forms.TextInput({"class": "vTextField"}))
    enterprise_number = forms.CharField(label=_("Enterprise number"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["enterprise_number"] = self.instance.party.enterprise_number

    def stage(self, stored: Sheet | None, values: dict[str, Any]) -> Tracked:
        if stored is None:
            self.batch.check(lambda: _require_no_sheet(values["party"]))
            if not values["enterprise_number"]:
                del values["enterprise_number"]  # the empty form did not show the party's number, so keep it
        party = services.save_invoicing(self.batch, stored.party if stored else values["party"], values)
        return next((edit.instance for edit in self.batch.edits if isinstance(edit.instance, Sheet)), party)


def _require_no_sheet(party: Party) -> None:
    if Sheet.objects.filter(party=party).exists():
        raise Refused.because(say("This party has a contact sheet already. Change that one."), "party")


class SheetPartAdmin(ServiceAdmin):
    list_select_related = ("party",)
    ordering = ("party__name", "pk")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("party",) if obj else ()


class RemovableAdmin(SheetPartAdmin):
    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        commit(services.remove, obj)


@admin.register(Contact)
class ContactAdmin(RemovableAdmin):
    form = ContactForm
    fields = (*CONTACTS.by_name, "shown_version")
    list_display = ("name", "party", "role", "phone", "mobile", "email")
    list_filter = ("party", "role")
    search_fields = ("name", "email")


@admin.register(RecordedCall)
class RecordedCallAdmin(RemovableAdmin):
    form = RecordedCallForm
    fields = (*RECORDED_CALLS.by_name, "shown_version")
    list_display = ("phone", "party", "service", "person")
    list_filter = ("party",)


@admin.register(Sheet)
class SheetAdmin(SheetPartAdmin):
    form = SheetForm
    fields = (*INVOICING.by_name, "shown_version")
    list_display = ("party", "company", "confirmed_on")
