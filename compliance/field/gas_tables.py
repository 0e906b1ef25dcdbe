"""A gas's compressibility as a table, in which the phone interpolates. The calculation itself needs the server."""

from decimal import Decimal
from functools import lru_cache
from typing import Any

from common.faults import Refused
from compliance import gas

PRESSURES = range(1, 87, 5)  # bar absolute
TEMPERATURES = range(-20, 61, 10)  # °C


@lru_cache(maxsize=256)
def compressibility_table(used: gas.Gas) -> dict[str, Any] | None:
    """Return Z by pressure and then by temperature, or None if the method has no solution for one of them."""
    try:
        rows = [[gas.conversion(used, Decimal(bar), Decimal(celsius)) for celsius in TEMPERATURES] for bar in PRESSURES]
    except Refused:
        return None
    return {
        "pressures": list(PRESSURES),
        "temperatures": list(TEMPERATURES),
        "z": [[float(each.z) for each in row] for row in rows],
        "z_base": float(rows[0][0].z_base),
    }
