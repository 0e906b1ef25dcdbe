"""The columns of incidents in lists."""

from html import escape

from common.messages import Message, Translator, say
from core.ui.cells import ListColumn, badge, url
from core.ui.rows import Row
from incidents import columns
from incidents.filters import STATUSES


def incident_link(row: Row) -> str:
    return url("incident", row["id"])


def severity_badge(row: Row, words: Translator) -> str:
    label = words(columns.SEVERITIES.labels[row["severity"]])
    return badge("error", label) if row["severity"] == "critical" else escape(label)


def duration(seconds: int) -> Message:
    """Describe a duration in its two largest units, rounded down."""
    minutes, hours, days = seconds // 60 % 60, seconds // 3_600 % 24, seconds // 86_400
    if days:
        return say("{days} d {hours} h", days=days, hours=hours)
    if hours:
        return say("{hours} h {minutes} min", hours=hours, minutes=minutes)
    return say("{minutes} min", minutes=minutes) if minutes else say("under 1 min")


NUMBER = ListColumn("id", say("Number"), link=incident_link, style="code")
REPORTED = ListColumn("reported_at", say("Reported"), style="date")
SUMMARY = ListColumn("summary", say("Summary"), link=incident_link, style="prose")
CATEGORY = ListColumn.of(columns.CATEGORY)
SEVERITY = ListColumn.of(columns.SEVERITY, html=severity_badge, sort="")
STATUS = ListColumn("status", say("Status"), STATUSES, style="status")
BEGAN, DETECTED = ListColumn.of(columns.BEGAN_AT), ListColumn.of(columns.DETECTED_AT)
ACKNOWLEDGED = ListColumn("acknowledged_at", say("Acknowledged"), style="date")
RESOLVED = ListColumn("resolved_at", say("Resolved"), style="date")
CLOSED = ListColumn("closed_at", say("Closed"), style="date")
REPORTED_BY = ListColumn("reported_by", say("Reported by"), sort="")

# The columns for the rows of `open_incidents` and `incidents_at`.
BRIEF = (NUMBER, REPORTED, SUMMARY, SEVERITY, STATUS)
FACTS = (CATEGORY, SEVERITY, REPORTED_BY, BEGAN, DETECTED, REPORTED, ACKNOWLEDGED, RESOLVED, CLOSED)
