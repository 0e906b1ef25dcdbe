from celery import shared_task

from market import folders


@shared_task(name="fill_outbox_folders")
def fill_outbox_folders() -> None:
    folders.write_waiting(seconds=2)
