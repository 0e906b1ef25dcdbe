"""What a file's page and the API say while a worker has a register file."""

import pytest

from common import progress
from common.progress import Step
from core.exchange import jobs, weight
from core.exchange.background import run_waiting_jobs
from core.exchange.models import InboxFile
from tests import world
from tests.citygate.commands.installation import eventually
from tests.core.exchange.inbox import press, send


def test_storing_is_shown_before_its_transaction_opens_and_no_step_once_the_work_has_ended(noord, monkeypatch):
    file, program, seen = send(noord, {"spares": "serial\nS-1\nS-2"}), world.api("NOORD"), []
    monkeypatch.setattr(weight, "UNPACKED_BYTES", 0)
    finish = jobs.finish

    def look():
        row, page = program.get(f"/api/v1/files/{file.pk}/").json(), noord.get(f"/files/{file.pk}/").text
        seen.append((row["step"], row["progress"], "are being stored" in page))

    monkeypatch.setattr(jobs, "finish", lambda *arguments, **outcome: (look(), finish(*arguments, **outcome)))
    press(noord, file, "load")
    look()
    run_waiting_jobs()
    look()
    assert seen == [(None, 0, False), ("storing", 0, True), (None, None, False)]


@pytest.mark.django_db(transaction=True)
def test_the_share_of_a_running_step_reaches_the_page(monkeypatch):
    monkeypatch.setattr(jobs, "_PROGRESS_SECONDS", 0.01)
    monkeypatch.setattr(weight, "UNPACKED_BYTES", 0)
    world.load(world.FLEET)
    browser = world.portal("TSO")
    file = send(browser, {"spares": "serial\nS-1"})
    assert jobs.claim(file)
    with jobs.recording_progress(file):
        progress.begin(Step.CHECKING, total=5, done=2)
        eventually(lambda: world.find(InboxFile, pk=file.pk).progress == 40)
    page = browser.get(f"/files/{file.pk}/").text
    assert "The rows are being checked." in page and 'value="40"' in page
