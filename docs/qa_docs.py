"""Runs the samples of the README and the manual, and follows their links.

A page's `python` blocks run as one script, and the `djscc` lines of its `sh` blocks as
commands, in a scratch folder. Blocks fenced as `console` are too slow or need a radio;
of those only the command lines are parsed.
"""

import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from gnuradio import gr_unittest
from gnuradio.djscc.cli import build_parser

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def fenced(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def commands(page, language, prompt=""):
    text = "".join(fenced(page, language)).replace("\\\n", " ")
    return re.findall(rf"^{prompt}(?:\./run )?(djscc .*)", text, re.M)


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

    def test_the_block_reference_is_complete(self):
        reference = (ROOT / "docs" / "blocks.md").read_text()
        for path in (ROOT / "grc").glob("*.yml"):
            name = yaml.safe_load(path.read_text())["id"].removeprefix("djscc_")
            self.assertTrue(f"`{name}" in reference, name)


if __name__ == "__main__":
    gr_unittest.run(qa_docs)
