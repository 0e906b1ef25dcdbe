"""The allocation’s arithmetic, for both editions. No Django, no clock."""
