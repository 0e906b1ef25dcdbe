"""The register as a whole file: read, merged into what is stored, and written. No Django.

The names below are offered to other programs; see docs/reference/python.md.
"""

from common.faults import Fault, Place, Refused
from compliance.register.reading import RegisterFile, read_register

__all__ = ["Fault", "Place", "Refused", "RegisterFile", "read_register"]
