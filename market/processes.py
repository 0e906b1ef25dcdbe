"""The names of the processes, and how an app says which one it serves."""

from collections.abc import Mapping
from typing import Any, ClassVar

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
    # The inbox's types for its files, with their labels.
    file_types: ClassVar[Mapping[str, Any]] = {}

    def ready(self) -> None:
        from core.exchange.file_types import add_types
        from market.switches import is_on

        add_types(self.file_types, lambda: is_on(self.process))
