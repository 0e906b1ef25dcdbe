"""Puts typed values back into the form of a rendered page, so that no view or template has to do it."""

import re
from typing import Any
from urllib.parse import urlencode, urljoin, urlsplit

from django.utils.encoding import iri_to_uri
from lxml import html

Typed = dict[str, list[str]]

# Matches keys and fingerprints, which nobody typed.
_MARK = re.compile(r"[\w-]{40,}", re.ASCII)
# Matches the characters that HTML cannot hold.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


class Page:
    def __init__(self, markup: str, path: str) -> None:
        self._root: Any = html.document_fromstring(markup)
        self._path = iri_to_uri(path)

    def refill(self, action: str, typed: Typed, **hidden: str) -> Typed:
        """Fill in the form that posts to `action`, and return the values that no longer have a field.

        Hidden fields get their old values too, so that a colleague's change since then still makes the form stale.
        """
        forms = [form for form in self._root.forms if form.method == "POST" and self._posts_to(form, action)]
        if not forms:
            return typed
        form = max(forms, key=lambda form: len({each.get("name") for each in self._controls(form)} & typed.keys()))
        left = {name: list(values) for name, values in typed.items()}
        for control in self._controls(form):
            name = control.get("name")
            if _fill(control, typed.get(name, []), left.get(name, [])):
                for folded in control.iterancestors("details"):
                    folded.set("open", "")
        # The hidden values also go in the address, which a form keeps when it comes back with an error.
        form.set("action", action + ("&" if "?" in action else "?") + urlencode(hidden))
        form.extend(html.Element("input", type="hidden", name=name, value=value) for name, value in hidden.items())
        return left

    def begin_with(self, markup: str) -> None:
        content = self._root.get_element_by_id("content", self._root.body)
        banners = content.xpath("p[@class='demo']")
        content.insert(len(banners), html.fragment_fromstring(markup))

    def __str__(self) -> str:
        return html.tostring(self._root, encoding="unicode", doctype="<!doctype html>")

    def _posts_to(self, form: Any, action: str) -> bool:
        targets = [form.get("action", ""), *form.xpath(".//@formaction")]
        return urlsplit(action).path in (urlsplit(urljoin(self._path, each)).path for each in targets)

    def _controls(self, form: Any) -> list[Any]:
        kind = "*[@name][self::input or self::select or self::textarea or self::button]"
        return list(form.xpath(f".//{kind}[not(@form)] | //{kind}[@form=$id]", id=form.get("id", "")))


def worth_showing(typed: Typed) -> list[tuple[str, str]]:
    return [(name, each) for name, values in typed.items() for each in values if each and not _MARK.fullmatch(each)]


def _fill(control: Any, sent: list[str], left: list[str]) -> bool:
    """Fill one control, and take the values used out of `left`. Return whether the user sees a change."""
    kind = control.get("type", "text") if control.tag == "input" else control.tag
    if kind in ("button", "submit", "file", "password") or "disabled" in control.attrib:
        left.clear()
        return False
    if kind in ("checkbox", "radio"):
        return _tick(control, "checked", control.get("value", "on"), sent, left)
    if kind == "select":
        changes = [_tick(each, "selected", each.get("value", each.text), sent, left) for each in control.iter("option")]
        return any(changes)
    if not left:
        return False
    before, value = control.value or "", left.pop(0)
    # A browser drops the first line break of a text area.
    control.value = f"\n{value}" if kind == "textarea" else value
    return kind != "hidden" and before.strip() != value.strip()


def _tick(element: Any, attribute: str, value: str, sent: list[str], left: list[str]) -> bool:
    was_on = element.attrib.pop(attribute, None) is not None
    if value in sent:
        element.set(attribute, "")
    if value in left:
        left.remove(value)
    return bool(value) and value in sent and not was_on
