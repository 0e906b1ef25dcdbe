from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ProposalsConfig(AppConfig):
    name = "compliance.proposals"
    verbose_name = _("Proposals")

    def ready(self) -> None:
        from compliance import assessments
        from compliance.proposals import emails
        from compliance.proposals.queries import waiting_rows
        from compliance.proposals.services.proposing import receive
        from core.writing import on_change
        from stations.services import signing

        signing.register(signing.Desk(receive, waiting_rows))
        on_change(assessments.after_change)  # first, as it settles whose each station is
        on_change(emails.after_change)
