"""The market processes, and the editions of the allocation."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Process(models.TextChoices):
    ALLOCATION = "allocation", _("Allocation")
    TOE = "toe", _("Transfer of energy")
    RECONCILIATION = "reconciliation", _("Reconciliation")


class Edition(models.TextChoices):
    MIG6 = "mig6", "MIG 6"
    MIA21 = "mia21", "MIA 2.1"
