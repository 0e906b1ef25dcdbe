"""Writes that correct a serial number, undo a swap or remove a row, with the checks that must follow."""
