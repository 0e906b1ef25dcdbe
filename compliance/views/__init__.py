"""The forms that record work, and the register as a download. The pages that show the work are in `portal`."""
