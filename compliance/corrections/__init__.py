"""Mending a mistake in the register: a wrong serial number, a swap that did not happen, a row that should not be."""
