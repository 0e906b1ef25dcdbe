"""Using the inbox as a browser does."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from core.exchange.models import InboxFile
from core.exchange.reports import faults_of, questions_of
from tests import world


def send(client, content, name="register.xlsx"):
    """Upload tables or bytes, and give the file with its preview."""
    file = SimpleUploadedFile(name, content) if isinstance(content, bytes) else world.upload(content)
    page = client.post(reverse("file-upload"), {"file": file}, follow=True)
    return page.context["file"]


def press(client, file, action):
    assert client.post(reverse("file-act", args=[file.pk]), {"action": action}, follow=True).status_code == 200
    return world.find(InboxFile, pk=file.pk)


def answer(client, file, *choices):
    """Choose for each question in turn, and give the file with its new preview."""
    chosen = {each.key: choice for each, choice in zip(questions_of(file.report), choices, strict=True)}
    client.post(reverse("file-act", args=[file.pk]), chosen | {"action": "answer", "version": file.version})
    return world.find(InboxFile, pk=file.pk)


def load(client, content, name="register.xlsx", answers=()):
    file = send(client, content, name)
    if answers:
        assert file.status == "waiting", file.report
        file = answer(client, file, *answers)
    assert file.status == "previewed", said(file)
    file = press(client, file, "load")
    assert file.status == "loaded", said(file)
    return file


def said(file):
    return "\n".join([*map(str, faults_of(file.report)), *(str(each.message) for each in questions_of(file.report))])


def errors(file):
    """Where each error is: table, row and column."""
    places = (fault.place for fault in faults_of(file.report) if fault.level == "error")
    return sorted(
        ((each.sheet or each.file).split("/")[-1].removesuffix(".csv"), each.row, each.column) for each in places
    )
