"""What the tests share. The clients here use none of the server's codecs or tables."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def reference(name):
    """A path in the reference material that CI keeps beside the checkout. Skips the test without it."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"needs the reference material {name} in a folder named shared beside the checkout")
    return path
