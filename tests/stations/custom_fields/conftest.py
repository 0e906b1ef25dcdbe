import pytest

from tests import world
from tests.stations.custom_fields.actions import add_field, fill


@pytest.fixture
def fields(fleet):
    """The TSO's fields of each type, by name. Only Key is shared."""
    program = world.api("TSO")
    ids = {
        "Key": add_field(program, "Key", type="choice", choices=["Safe", "Gate, north", "none"], shared=True),
        "Note": add_field(program, "Note"),
        "Painted": add_field(program, "Painted", type="date"),
        "Pulses": add_field(program, "Pulses", "meter", type="number"),
    }
    fill(program, "101", Key="Safe", Note="Mind the dog", Painted="2020-05-01")
    fill(program, "102", Key="Gate, north", Painted="2024-02-29")
    fill(program, "N-1", Pulses="0.125")
    fill(program, "N-2", Pulses="10")
    return ids
