from decimal import Decimal
from typing import Any

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

from core.ui import cells, form_keys
from core.ui.i18n import display_value, get_translator

register = template.Library()


@register.filter
def words(value: Any) -> str:
    """Show a message, date, number or yes/no in the reader's language."""
    return display_value(value, get_translator())


@register.filter
def amount(value: int | Decimal | None) -> str:
    """Show a number with thousands separators."""
    return "" if value is None else get_translator().value(Decimal(value))


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> str:
    """Replace Django's tag, so that every POST form, also in the admin, has a key against repeats."""
    user = getattr(context.get("request"), "user", None)
    key = form_keys.new_key(user.pk or 0 if user else 0)
    return format_html(
        '{}<input type="hidden" name="{}" value="{}">', CsrfTokenNode().render(context), form_keys.FIELD, key
    )


@register.simple_tag
def link(name: str, *args: Any) -> str:
    """Reverse a URL name like Django's `url` tag, but with a cache."""
    return cells.url(name, *args)
