from pathlib import Path

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
# Real outside data, which is not in the repository. A test that reads it skips without it.
PUBLIC = ROOT.parent / "shared" / "public"
