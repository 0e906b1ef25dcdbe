"""The Celery app. Work to do is a row in the database; a task only wakes a worker to look."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "citygate.settings")

app = Celery("citygate")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
