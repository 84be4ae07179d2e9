from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CASES, FIXTURES = ROOT / "tests/cases", ROOT / "tests/fixtures"
