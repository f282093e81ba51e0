# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the samples of the README and the manual, and follows their links.

A page's `python` blocks run as one script, and the `djscc` lines of its `sh` blocks as
commands, in a scratch folder. Blocks fenced as `console` are too slow or need a radio;
of those only the command lines are parsed.
"""

import functools
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from gnuradio import djscc, gr_unittest
from gnuradio.djscc.cli import build_parser

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def fenced(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def commands(page, language, prompt=""):
    text = "".join(fenced(page, language)).replace("\\\n", " ")
    return re.findall(rf"^{prompt}(?:\./run )?(djscc .*)", text, re.M)


def defines(source, name):
    """Whether C++ or Python source defines this class or function, not just calls it."""
    name = re.escape(name)
    return re.search(rf"^ *(class|struct|def) {name}\b|^{name}\("
                     rf"|^ *(?!return)\w[\w:<>, ]*[\w>&*] {name}\(", source, re.M)


def anchors(page):
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


class qa_docs(gr_unittest.TestCase):
    def assert_succeeds(self, command, folder):
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True,
                                timeout=300)
        self.assertEqual(result.returncode, 0, f"{command[-1]}\n{result.stderr}")

    def test_samples_run(self):
        for page in PAGES:
            with self.subTest(page.name), tempfile.TemporaryDirectory() as folder:
                if script := "\n".join(fenced(page, "python")):
                    self.assert_succeeds([sys.executable, "-c", script], folder)
                for command in commands(page, "sh"):
                    self.assert_succeeds(["sh", "-c", command], folder)

    def test_slow_commands_parse(self):
        parser = build_parser()
        for page in PAGES:
            for command in commands(page, "console", r"\$ "):
                with self.subTest(command):
                    words = shlex.split(re.split(r" [&|>]", command)[0], comments=True)
                    self.assertTrue(parser.parse_args(words[1:]).run)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_links_lead_to_a_heading(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\(([\w./-]*)#([^)]+)", page.read_text()):
                with self.subTest(f"{page.name}: {target}#{anchor}"):
                    self.assertIn(anchor, anchors(page.parent / (target or page.name)))

    def test_each_equation_leads_to_code(self):
        text = (ROOT / "docs" / "equations.md").read_text()
        links = re.findall(r"\[`([^`]+)`\]\(([^)]+)\)", text)
        self.assertEqual(len(links), text.count("](../"))
        self.assertGreater(len(links), 50)
        for name, path in links:
            with self.subTest(name):
                self.assertTrue(defines((ROOT / "docs" / path).read_text(), name), path)
        for name in re.findall(r"`djscc\.([\w.]+)", text):
            with self.subTest(name):
                functools.reduce(getattr, name.split("."), djscc)

    def test_a_call_is_no_definition(self):
        for line in "    fc(x);", "    return fc(x);", "    y = fc(x);", "// see fc()":
            self.assertFalse(defines(line, "fc"), line)

    def test_the_python_reference_is_complete(self):
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "api.md")
        self.assert_succeeds([sys.executable, ROOT / "cmake/write_reference.py", path],
                             path.parent)
        reference = path.read_text(encoding="utf-8")
        for name, value in vars(djscc).items():
            if callable(value) and not name.startswith("_"):
                self.assertTrue(f"\n### {name}\n" in reference, name)
        for part in ("djscc.relay_scheme(frame_bits=10000, ", "| `forget()` |",
                     "| `location` | See `relay_locations`. |", "| `planned_layout()` |",
                     "SlepianWolfExperiment(sweep='joint_entropy', correlation="):
            self.assertTrue(part in reference, part)

    def test_the_citation_is_of_this_version(self):
        citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
        self.assertEqual(citation["version"], djscc.__version__)
        page = " ".join((ROOT / "docs" / "equations.md").read_text().split())
        for work in citation["references"]:
            self.assertTrue(work["title"] in page, work["title"])

    def test_the_block_reference_is_complete(self):
        reference = (ROOT / "docs" / "blocks.md").read_text()
        for path in (ROOT / "grc").glob("*.yml"):
            name = yaml.safe_load(path.read_text())["id"].removeprefix("djscc_")
            self.assertTrue(f"`{name}" in reference, name)


if __name__ == "__main__":
    gr_unittest.run(qa_docs)
