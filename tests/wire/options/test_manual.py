import re
import subprocess
import sys

from tests.support import ROOT


def test_the_drill_in_the_manual_prints_what_the_manual_says(exchange):
    page = (ROOT / "docs" / "kill-switch.md").read_text()
    script, output = re.search(r"```python\n(.*?)```\s+```text\n(.*?)```", page, re.DOTALL).groups()

    command = [sys.executable, "-c", script, str(exchange.base)]
    ran = subprocess.run(
        command, capture_output=True, text=True, timeout=30, check=False, env={"no_proxy": "*"}
    )

    assert (ran.stderr, ran.stdout) == ("", output)
