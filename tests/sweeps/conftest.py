from tests.sweeps.populated import both_dsos, furnished

__all__ = ["both_dsos", "furnished"]
