# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles every Companion example, and runs those that need no radio.

`grcc` succeeds even when the module cannot be imported, so compiling proves little.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from gnuradio import gr_unittest

EXAMPLES = sorted(Path(__file__).parent.glob("*.grc"))

# Runs a generated flowgraph until something has reached every one of its stream plots.
RUNNER = """
import faulthandler, importlib, sys, time
faulthandler.enable()
from PyQt5 import Qt
app = Qt.QApplication([])
graph = getattr(importlib.import_module(sys.argv[1]), sys.argv[1])()
plots = [getattr(graph, name) for name in sys.argv[2:]]
graph.start()
deadline = time.monotonic() + 60
while any(plot.nitems_read(0) == 0 for plot in plots) and time.monotonic() < deadline:
    app.processEvents()
    time.sleep(0.02)
starved = [plot.name() for plot in plots if plot.nitems_read(0) == 0]
graph.stop()
graph.wait()
sys.exit(f"nothing reached {starved}" if starved else 0)
"""


class qa_examples(gr_unittest.TestCase):
    def test_examples_compile_and_run(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        options = dict(cwd=folder, capture_output=True, text=True, timeout=120,
                       env=os.environ | {"XDG_RUNTIME_DIR": folder})
        compiled = subprocess.run(["grcc", "-o", folder, *EXAMPLES], **options)
        self.assertEqual(compiled.returncode, 0, compiled.stdout + compiled.stderr)

        for path in EXAMPLES:
            with self.subTest(path.name):
                graph = yaml.safe_load(path.read_text())
                name = graph["options"]["parameters"]["id"]
                kinds = [block["id"] for block in graph["blocks"]]
                self.assertIn("note", kinds)
                self.assertLess(max(block["states"]["coordinate"][0]
                                    for block in graph["blocks"]), 1920 - 160)
                compile(Path(folder, f"{name}.py").read_text(), name, "exec")
                if any(kind.startswith(("uhd_", "soapy_")) for kind in kinds):
                    continue  # qa_usrp_examples.py runs these, away from the network
                plots = [block["name"] for block in graph["blocks"]
                         if re.fullmatch(r"qtgui_.*sink.*", block["id"])
                         and not block["parameters"].get("type", "").startswith("msg")]
                self.assertTrue(plots)
                run = subprocess.run([sys.executable, "-c", RUNNER, name, *plots],
                                     **options)
                self.assertEqual(run.returncode, 0, run.stderr)
                self.assertNotIn(":error:", run.stdout + run.stderr)


if __name__ == "__main__":
    gr_unittest.run(qa_examples)
