from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PartiesConfig(AppConfig):
    name = "core.parties"
    verbose_name = _("Parties")

    def ready(self) -> None:
        from core.api.endpoint import admitted
        from core.idempotency.repeats import begin_call

        admitted.connect(begin_call)
