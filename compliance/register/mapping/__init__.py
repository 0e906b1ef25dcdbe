"""Reads a workbook that is laid out in a department's own way, by a mapping that says what each column means."""
