"""Signing in as a person would, with the code from the SMS."""

import re

from django.test import Client

from tests import world
from tests.core.notifications.actions import queued

EMAIL = "engineer@tso.example"


def give_password(password=world.PASSWORD, email=EMAIL, client=None, **options):
    client = client or Client()
    client.answer = client.post("/sign-in/", {"username": email, "password": password}, **options)
    return client


def texted_code():
    return re.search(r"\d{6}", queued(medium="sms", topic__startswith="code:")[-1].body)[0]


def give_code(client, code=None):
    client.answer = client.post("/sign-in/code/", {"code": code or texted_code()})
    return is_signed_in(client)


def is_signed_in(client):
    return "/sign-in/" not in client.get("/account/").get("Location", "")


def signs_in(password=world.PASSWORD, email=EMAIL):
    client = give_password(password, email)
    return client.answer.status_code == 302 and give_code(client)
