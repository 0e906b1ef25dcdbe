"""The forms with which a SPOC or the admin registers, changes, blocks and removes a user."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.models import Token, User
from accounts.people import columns
from accounts.people.permissions import MANAGER_ROLES, require_changeable
from accounts.people.queries import managed_by_viewer, party_choices
from accounts.people.services import removal, users
from accounts.people.views.users import managers_only, user_or_404
from accounts.permissions import require_manager
from accounts.personal_data import Person, declarations
from accounts.services.tokens import revoke_token
from common.messages import Message, say
from common.types import Values
from core.decorators import admin_only
from core.parties.columns import TSO
from core.scope import Role, current_viewer
from core.ui.cells import url
from core.ui.forms import FormPage, Section
from core.ui.i18n import get_translator
from core.ui.service_forms import saving
from core.writing import Batch, commit
from formats.tables.addresses import readable

PARTY = columns.PARTY.but(required=True, help=None)
_DETAILS = (columns.NAME, columns.EMAIL, columns.MOBILE)
_RIGHTS = (columns.ROLE.but(required=True), columns.LANGUAGE)
HOW_IT_ARRIVES = say("The user name goes by e-mail and a generated password by SMS. You do not see the password.")


@managers_only
def register(request: HttpRequest) -> HttpResponse:
    def save(values: Values) -> str:
        return url("user", commit(users.register, values).row.pk)

    page = FormPage(
        say("Register a user"),
        [Section((*_DETAILS, PARTY, *_RIGHTS))],
        save,
        url("users"),
        {name: value for app in declarations() for name, value in app.registration_values(request.GET).items()},
        intro=HOW_IT_ARRIVES,
        submit=say("Register the user"),
        done=say("Registered. The user name and the password are on their way."),
        choices={"party": party_choices(), "role": _roles(with_admin=current_viewer().is_admin)},
    )
    return page.respond(request)


def _roles(with_admin: bool) -> dict[str, Message]:
    return {role: label for role, label in columns.ROLES.labels.items() if with_admin or role != Role.ADMIN}


def _changeable(pk: int) -> User:
    require_changeable(current_viewer(), user := user_or_404(pk))
    return user


@managers_only
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    user, viewer = _changeable(pk), current_viewer()

    def save(values: Values) -> str:
        commit(users.change, user, values)
        return url("account") if user.pk == viewer.user_id and user.role not in MANAGER_ROLES else url("user", pk)

    page = FormPage(
        say("Edit {name}", name=user.name),
        [Section((*_DETAILS, *_RIGHTS))],
        save,
        url("user", pk),
        vars(user) | {"mobile": readable(user.mobile)},
        editing=True,
        intro=say("A change of e-mail address or mobile number is told to the old one."),
        choices={"role": _roles(with_admin=viewer.is_admin and user.party.role == TSO)},
    )
    return page.respond(request)


def _confirm(title: Message, step: Callable[[Batch, User], None], user: User, **texts: Any) -> FormPage:
    back = url("user", user.pk)
    return FormPage(title, [], saving(lambda batch, row, _values: step(batch, row), user, back), back, **texts)


@managers_only
def unlock(request: HttpRequest, pk: int) -> HttpResponse:
    user = _changeable(pk)
    title, intro = say("Unlock {name}", name=user.name), say("The password and the second factor stay as they are.")
    return _confirm(title, users.unlock, user, intro=intro, submit=say("Unlock"), done=say("Unlocked.")).respond(
        request
    )


@managers_only
def reset(request: HttpRequest, pk: int) -> HttpResponse:
    user = _changeable(pk)
    title, done = say("Reset the account of {name}", name=user.name), say("A new password is on its way.")
    intro = say(
        "A new password goes by SMS. The old one stops working, and so do the authenticator app, open sign-ins, "
        "API tokens, the calendar link and links to incidents."
    )
    return _confirm(title, users.reset, user, intro=intro, submit=say("Reset"), done=done).respond(request)


@admin_only
def block(request: HttpRequest, pk: int) -> HttpResponse:
    user, back = user_or_404(pk), url("user", pk)
    page = FormPage(
        say("Block {name}", name=user.name),
        [Section((columns.GROUND, columns.NOTE))],
        saving(users.block, user, back),
        back,
        intro=say("Open pages, API tokens and links stop at once. The user and the party’s SPOCs are told."),
        submit=say("Block"),
        done=say("Blocked."),
    )
    return page.respond(request)


@admin_only
def unblock(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_or_404(pk)
    title, done = say("Unblock {name}", name=user.name), say("Unblocked.")
    intro = say("The password, API tokens and links work again. The user and the party’s SPOCs are told.")
    return _confirm(title, users.unblock, user, intro=intro, submit=say("Unblock"), done=done).respond(request)


@managers_only
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    user, viewer = _changeable(pk), current_viewer()
    usual = removal.default_successor(viewer, user)
    choices = {str(each.pk): f"{each.name} ({each.email})" for each in removal.colleagues(user)}
    person = Person(user)
    held = removal.responsibilities(person)
    roles = "; ".join(map(get_translator(), held["roles"])) or "0"
    summary = say("Roles on the contact sheet: {roles}. Planned work: {plans}.", roles=roles, plans=len(held["plans"]))
    questions = [column for app in declarations() for column in app.removal_questions(person)]

    def save(values: Values) -> str:
        commit(removal.remove, user, **values)
        return url("sign-in") if pk == viewer.user_id else url("users")

    page = FormPage(
        say("Remove {name}", name=user.name),
        [Section([columns.SUCCESSOR.but(required=bool(choices), help=summary), *questions])],
        save,
        url("user", pk),
        {"successor": usual and usual.pk},
        intro=say("The personal details are erased for good. The records stay, under a pseudonym."),
        submit=say("Remove the user"),
        done=say("Removed."),
        choices={"successor": choices},
    )
    return page.respond(request)


@managers_only
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(Token.objects.filter(managed_by_viewer("user__party")), pk=pk)
    require_manager(current_viewer(), token.user.party_id, token.user.role)
    page = _confirm(
        say("Revoke the token “{name}”", name=token.name),
        lambda batch, _user: revoke_token(batch, token),
        token.user,
        intro=say("It belongs to {name}. Programs that use it stop working.", name=token.user.name),
        submit=say("Revoke"),
        done=say("Revoked."),
    )
    return page.respond(request)
