"""The forms that record work, each record's own page, and the register as a download. The lists are in `portal`."""
