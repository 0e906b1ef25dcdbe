"""Correcting a mistake in the register: a wrong serial number, a swap that did not happen, a row entered in error."""
