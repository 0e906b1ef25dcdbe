"""The first screen: one list of what needs the viewer, and the overview of the fleet."""
