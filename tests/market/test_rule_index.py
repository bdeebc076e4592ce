import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"


def test_the_rule_index_names_code_and_tests_that_exist():
    links = re.findall(r"\[`(.+?)`\]\((.+?)\)(?: `(\w+)`)?", (DOCS / "rule-index.md").read_text())
    assert links
    for label, path, name in links:
        wanted = f"def test_{label}(" if path.startswith("../tests") else name
        assert wanted in (DOCS / path).read_text(), f"{path} has no {wanted}"
