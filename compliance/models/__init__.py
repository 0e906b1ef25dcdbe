from compliance.models.derived import Finding, Obligation, Standing
from compliance.models.work import Control, Cost, SeriesCheck, Technique

__all__ = ["Control", "Cost", "Finding", "Obligation", "SeriesCheck", "Standing", "Technique"]
