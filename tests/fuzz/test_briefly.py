"""Each target runs for a moment, so that none can rot. `make fuzz` is the real thing."""

import subprocess
import sys
from importlib.util import find_spec

import pytest

from tests.fuzz import TARGETS
from tests.support import ROOT

pytestmark = pytest.mark.skipif(find_spec("atheris") is None, reason="needs atheris, on x86-64 Linux")


@pytest.mark.parametrize("target", TARGETS)
def test_a_few_hundred_inputs_find_nothing(tmp_path, target):
    flags = "--runs", "400", "--seconds", "10", "--seed", "1", "--keep", tmp_path
    done = subprocess.run(
        [sys.executable, "-m", "tests.fuzz", target, *flags], cwd=ROOT, capture_output=True, text=True
    )

    assert done.returncode == 0, done.stdout + done.stderr
    assert " 0 edges" not in done.stdout
