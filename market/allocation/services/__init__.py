"""Writes. Each runs as the current viewer, in a transaction of its own under the allocation's lock."""

from market.allocation.services.comparing import compare_infeeds
from market.allocation.services.deciding import decide
from market.allocation.services.dispatching import dispatch, send_due
from market.allocation.services.opening import discard, last_ended_month, open_months
from market.allocation.services.periodic import advance_months
from market.allocation.services.responding import respond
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
