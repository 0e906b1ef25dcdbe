from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ProposalsConfig(AppConfig):
    name = "proposals"
    verbose_name = _("Proposals")

    def ready(self) -> None:
        from compliance import standing
        from parties.writing import on_change
        from proposals import letters
        from proposals.queries import waiting_rows
        from proposals.services.proposing import receive
        from stations.services import signing

        signing.register(signing.Desk(receive, waiting_rows))
        on_change(standing.after_change)  # first, as it settles whose each station is
        on_change(letters.after_change)
