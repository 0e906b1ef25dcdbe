from rest_framework.test import APIClient

from accounts.models import User
from accounts.services.tokens import create_token
from core.notifications.models import Outgoing
from core.scope import SYSTEM, unscoped
from core.writing import Batch
from tests import world

USERS = "/api/v1/users/"
ODILE = {"name": "Odile Quaghebeur", "email": "odile@noord.example", "mobile": "+32471987654"}


def register(program, **changes):
    response = program.post(USERS, ODILE | {"role": "engineer"} | changes)
    assert response.status_code == 201, response.content
    return world.find(User, pk=response.json()["id"])


def program_of(user):
    token = create_token(batch := Batch(SYSTEM), user, "second")
    batch.commit()
    return APIClient(headers={"Authorization": f"Bearer {token}"})


def at(user, action=""):
    return f"{USERS}{user.pk}/{action and f'{action}/'}"


def fresh(user):
    return world.find(User, pk=user.pk)


def messages(**lookup):
    with unscoped():
        return list(Outgoing.objects.filter(**lookup).order_by("pk"))


def addresses(**lookup):
    return sorted(each.address for each in messages(**lookup))
