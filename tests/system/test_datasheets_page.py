"""docs/datasheets.md names only tests that exist."""

import re

from harness import SOURCE


def test_every_named_test_exists():
    page = (SOURCE / "docs/datasheets.md").read_text()
    named = set(re.findall(r"`([a-z0-9]+(?:_[a-z0-9]+){2,})`", page))
    code = "".join(path.read_text() for path in (SOURCE / "tests").rglob("test_*.*")
                   if path.suffix in (".c", ".py"))
    defined = set(re.findall(r"^(?:def |TEST\()(\w+)", code, re.MULTILINE))
    assert named and named - defined == set()
