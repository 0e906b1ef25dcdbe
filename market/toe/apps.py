from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ToeConfig(AppConfig):
    name = "market.toe"
    verbose_name = _("Transfer of energy")
