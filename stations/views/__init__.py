"""The forms that change stations, lines and meters. The pages that show them are in `portal`."""
