"""The texts of the e-mails and SMS messages about an incident."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.conf import settings

from common.messages import Message, Translator, say
from common.text import shorten
from core.notifications.emails import MessageText, link, paragraphs
from core.notifications.outbox import SMS_CHARACTERS
from core.ui.cells import url
from core.ui.i18n import display_value
from incidents.columns import CATEGORIES, SEVERITIES
from incidents.models import Incident


@dataclass(frozen=True, slots=True)
class IncidentMessages:
    """Writes the messages for one party, from its own stations and the other side's names and telephone numbers."""

    incident: Incident
    stations: Sequence[str]
    to_call: Sequence[tuple[str, str]]

    def alert(
        self, words: Translator, address: str | None, repeat: int, stands_in: bool, resolved: bool
    ) -> MessageText:
        title = (
            say("Not acknowledged: incident {number}", number=self.incident.pk)
            if repeat
            else say("Incident {number}", number=self.incident.pk)
        )
        if resolved:
            title = say("{title} (resolved)", title=title)
        minutes = Decimal(f"{settings.ESCALATION_MINUTES:g}")
        if address:
            request = words(say("Acknowledge: {link}", link=address))
            footer = say(
                "The link is for you alone. This message is repeated every {minutes} minutes, and to more people, "
                "until someone acknowledges.",
                minutes=minutes,
            )
        else:
            request = words(say("Acknowledge by telephone: your account may not do so."))
            footer = say(
                "This message is repeated every {minutes} minutes, and to more people, until someone acknowledges.",
                minutes=minutes,
            )
        body = paragraphs(
            self.incident.summary,
            words(say("Your dispatching has no e-mail address or mobile number on the contact sheet. Tell them now."))
            if stands_in
            else None,
            request,
            *self._details(words),
            words(footer),
        )
        return MessageText(self._headline(words, title), body, self._sms(words, title, request))

    def resolved(self, words: Translator, remark: str) -> MessageText:
        return self._news(words, say("Resolved: incident {number}", number=self.incident.pk), remark)

    def reopened(self, words: Translator, remark: str) -> MessageText:
        return self._news(words, say("Reopened: incident {number}", number=self.incident.pk), remark)

    def alarm(self, words: Translator, party: str) -> MessageText:
        title = say("Incident {number}: {party} has no dispatching contact", number=self.incident.pk, party=party)
        advice = say("Have its contact sheet completed.")
        return MessageText(words(title), paragraphs(words(unreachable(party)), words(advice), *self._details(words)))

    def _news(self, words: Translator, title: Message, remark: str) -> MessageText:
        body = paragraphs(words(title), remark, *self._details(words))
        return MessageText(self._headline(words, title), body, self._sms(words, title, self._page))

    @property
    def _page(self) -> str:
        return link(url("incident", self.incident.pk))

    def _headline(self, words: Translator, title: Message, summary_length: int = 200) -> str:
        place = shorten(self.stations[0], 40) + (f" +{len(self.stations) - 1}" if self.stations[1:] else "")
        severity = words(SEVERITIES.labels[self.incident.severity])
        return f"{words(title)} [{severity}] {place}: {shorten(self.incident.summary, summary_length)}"

    def _calls(self, words: Translator) -> list[str]:
        return [words(say("Call {party}: {number}", party=party, number=number)) for party, number in self.to_call]

    def _sms(self, words: Translator, title: Message, ending: str) -> str:
        """Return an SMS text that fits. The link at its end is never cut."""
        text = "\n".join([self._headline(words, title, 100), *self._calls(words)[:1]])
        return f"{shorten(text, max(SMS_CHARACTERS - len(ending) - 1, 1))}\n{ending}"

    def _details(self, words: Translator) -> list[str]:
        incident = self.incident
        facts = {
            say("Summary"): incident.summary,
            say("Stations"): ", ".join(self.stations),
            say("Category"): CATEGORIES.labels[incident.category],
            say("Severity"): SEVERITIES.labels[incident.severity],
            say("Began"): incident.began_at,
            say("Reported"): incident.reported_at,
            say("Reported by"): incident.reporter.name,
        }
        lines = (
            say("{label}: {value}", label=label, value=display_value(value, words)) for label, value in facts.items()
        )
        page = words(say("The incident in the portal: {link}", link=self._page))
        return ["\n".join(self._calls(words)), "\n".join(map(words, lines)), incident.description, page]


def unreachable(party: str) -> Message:
    return say(
        "The dispatching of {party} could not be told: its contact sheet has no e-mail address or mobile number for "
        "it. Telephone them now.",
        party=party,
    )
