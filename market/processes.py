"""The names of the processes, and how an app says which one it serves."""

from django.apps import AppConfig
from django.db import models
from django.utils.translation import gettext_lazy as _


class Process(models.TextChoices):
    ALLOCATION = "allocation", _("Allocation")
    TOE = "toe", _("Transfer of energy")
    RECONCILIATION = "reconciliation", _("Reconciliation")


class Edition(models.TextChoices):
    MIG6 = "mig6", "MIG 6"
    MIA21 = "mia21", "MIA 2.1"


class ProcessConfig(AppConfig):
    """Its pages and routes exist only while `process` is on."""

    default = False
    process: Process
