"""A station's nodes, as the register and the files name them."""

import re


def nodes_in(text: str) -> list[str]:
    """The register has one field for all of a station's nodes."""
    return [node for node in map(str.strip, re.split("[,;/]", text)) if node]


def name_key(text: str) -> str:
    """For comparing the names of nodes or lines. A spreadsheet drops the zeros that a number starts with."""
    return text.lstrip("0") or "0" if text.isdigit() else text.casefold()


def node_meant(registered: str, name: str) -> str | None:
    """Infeed-GCV numbers its nodes, and a register may name them otherwise: a number cannot contradict such a name."""
    nodes = {name_key(node): node for node in nodes_in(registered)}
    if name.isdigit() and len(nodes) == 1 and not any(map(str.isdigit, nodes)):
        return next(iter(nodes.values()))
    return nodes.get(name_key(name))
