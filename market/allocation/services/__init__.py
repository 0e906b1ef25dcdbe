"""The writes of the monthly process. Each runs as the current viewer, in its own transaction under the lock."""

from market.allocation.services.decisions import decide, respond
from market.allocation.services.months import discard, last_ended_month, open_months
from market.allocation.services.periodic import advance_months, compare_infeeds
from market.allocation.services.scheduled import dispatch, send_due
from market.allocation.services.sending import send_infeed, send_kcf, send_kcfd, send_provisional_infeed

__all__ = [
    "advance_months",
    "compare_infeeds",
    "decide",
    "discard",
    "dispatch",
    "last_ended_month",
    "open_months",
    "respond",
    "send_due",
    "send_infeed",
    "send_kcf",
    "send_kcfd",
    "send_provisional_infeed",
]
