from tests.parties.furnished import both_dsos, furnished

__all__ = ["both_dsos", "furnished"]
