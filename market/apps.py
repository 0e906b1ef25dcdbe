from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MarketConfig(AppConfig):
    name = "market"
    verbose_name = _("Market")

    def ready(self) -> None:
        from core.exchange import importers
        from market.switched_off import SWITCHED_OFF_IMPORTER

        importers.register(SWITCHED_OFF_IMPORTER)
