"""The allocation’s arithmetic, for both editions. No Django, no clock.

Energy is a whole number of hundredths of a kWh. KCF, GRF and ICF are whole numbers too, with `exact.ONE` for 1.
A series has a value for each hour, in order, so a day of 23 or 25 hours needs no care. No size overflows.
"""
