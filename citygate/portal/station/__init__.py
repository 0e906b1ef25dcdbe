"""A station's page: the header with its tabs, the overview, and the tabs that span apps."""
