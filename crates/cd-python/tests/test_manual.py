"""The examples of docs/python.md."""

import re
import subprocess
import sys
import textwrap

from conftest import ROOT, SAMPLES


def test_the_examples_run(tmp_path):
    page = (ROOT / "docs/python.md").read_text()
    first, second = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    checks = "assert jet.UWND.size == 132\nassert trends.slope.shape == (73, 144)\n"
    script = 'if __name__ == "__main__":\n' + textwrap.indent(first + second + checks, "    ")
    (tmp_path / "examples.py").write_text(script)
    (tmp_path / "navy_winds.nc").symlink_to(SAMPLES / "navy_winds.nc")
    done = subprocess.run([sys.executable, "examples.py"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
