from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PartiesConfig(AppConfig):
    name = "parties"
    verbose_name = _("Parties")

    def ready(self) -> None:
        from parties.resending.forgetting import erase_on_removal
        from parties.resending.repeats import begin_call
        from parties.writing import on_change
        from ui.api.endpoint import admitted

        admitted.connect(begin_call)
        on_change(erase_on_removal)
