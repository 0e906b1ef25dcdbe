"""Who supplies what on each GOS, and the checks of the DSOs’ messages against that."""
