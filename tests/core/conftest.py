from tests.sweeps.populated import both_dsos, populated

__all__ = ["both_dsos", "populated"]
