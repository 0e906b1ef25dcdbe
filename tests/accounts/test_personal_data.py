"""No model that can name a user is forgotten when that user is removed."""

from django.apps import apps

from accounts.models import User
from accounts.personal_data import declarations

# `accounts.people` exports and erases these itself.
OF_ACCOUNTS = {
    *("accounts.user", "accounts.token", "accounts.recoverycode"),
    *("people.accessrequest", "people.block", "people.privacyrequest"),
}
# These only refer to the account, which takes the pseudonym. An issued report keeps its signer's name on purpose.
ONLY_REFER = {
    *("compliance.answer", "compliance.configuration", "compliance.control", "compliance.report"),
    "compliance.instrumenttest",
    *("compliance.seriescheck", "proposals.proposal", "statements.approval", "exchange.inboxfile", "admin.logentry"),
    "energy.answer",
}
# `core.idempotency` erases these through a write listener.
ERASED_BY_CORE = {"parties.receipt", "parties.unsentform"}


def can_name_a_user(model):
    fields = (*model._meta.fields, *model._meta.many_to_many)
    return bool(getattr(model, "personal_fields", ())) or any(field.related_model is User for field in fields)


def test_every_model_with_personal_fields_or_a_key_to_the_user_is_declared():
    """If this fails for a new model, add it to its app's `personal_data.py`: see `accounts.personal_data`."""
    found = {model._meta.label_lower for model in apps.get_models() if can_name_a_user(model)}
    declared = {model._meta.label_lower for app in declarations() for model in app.models}
    assert found - declared == OF_ACCOUNTS | ONLY_REFER | ERASED_BY_CORE


def test_a_model_that_only_refers_to_the_user_has_no_personal_fields():
    assert [label for label in ONLY_REFER if getattr(apps.get_model(label), "personal_fields", ())] == []
