from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class EnergyConfig(AppConfig):
    name = "compliance.energy"
    verbose_name = _("Energy corrections")
