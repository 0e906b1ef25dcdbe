"""A station's nodes, as the register and the files name them."""

import re


def nodes_in(text: str) -> list[str]:
    """Split the register's `node` field, which holds all of a station's nodes."""
    return [node for node in map(str.strip, re.split("[,;/]", text)) if node]


def name_key(text: str) -> str:
    """Return a key for comparing names of nodes or lines. It ignores leading zeros, which a spreadsheet drops."""
    return text.lstrip("0") or "0" if text.isdigit() else text.casefold()


def node_meant(registered: str, name: str) -> str | None:
    """Return the registered node that a file's name means, if any.

    Infeed-GCV numbers its nodes, so any number matches a station's only node if that has a name instead of a number.
    """
    nodes = {name_key(node): node for node in nodes_in(registered)}
    if name.isdigit() and len(nodes) == 1 and not any(map(str.isdigit, nodes)):
        return next(iter(nodes.values()))
    return nodes.get(name_key(name))
