# SPDX-License-Identifier: GPL-3.0-or-later
"""All that a release offered is still there: Python, commands, headers and forms.

golden/surface_*.txt list what each release had, and are never changed. `qa_release.py
--list SOURCE_FOLDER` prints that list for a new release.
"""

import argparse
import importlib
import inspect
import re
import subprocess
import sys
from pathlib import Path

import yaml
from gnuradio import gr_unittest
from gnuradio.djscc.cli import build_parser
from gnuradio.djscc.signatures import signatures

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
MODULES = ("", ".analysis", ".files", ".ldpc", ".modem", ".pictures", ".relay",
           ".testing", ".vlc")


def released(kind):
    lines = [line.split(" ", 1) for path in sorted(HERE.glob("golden/surface_*.txt"))
             for line in path.read_text().splitlines()]
    return [rest for first, rest in lines if first == kind]


def accepts(now, then):
    """Whether every call that fitted the signature `then` means the same to `now`."""
    def positional(words):
        return [word.partition("=")[0] for word in words[:[*words, "*"].index("*")]]

    defaults = dict(word.partition("=")[::2] for word in now if word[0] != "*")
    before = dict(word.partition("=")[::2] for word in then if word[0] != "*")
    return (positional(now)[:len(positional(then))] == positional(then)
            and all(default or name in before for name, default in defaults.items())
            and all(name in defaults and default in ("", defaults[name])
                    for name, default in before.items()))


def is_ours(value):
    return getattr(value, "__module__", "").startswith("gnuradio.djscc")


def python_surface():
    seen = []
    for path in MODULES:
        module = importlib.import_module("gnuradio.djscc" + path)
        for name, value in sorted(vars(module).items()):
            if name.startswith("_") or not is_ours(value):
                continue
            members = {} if value in seen else {f"{path}:{name}": value}
            yield f"name {path}:{name}"
            if members and inspect.isclass(value):
                members |= {f"{path}:{name}.{member}": getattr(value, member, None)
                            for base in value.__mro__ if is_ours(base)
                            for member in (*vars(base), *inspect.get_annotations(base))
                            if not member.startswith("_")}
            seen.append(value)
            for place, member in sorted(members.items()):
                calls = signatures(member) if callable(member) else []
                yield from (f"call {' '.join([place, *words])}" for words in calls)
                if not calls and member is not value:
                    yield f"name {place}"


def look_up(place):
    path, _, names = place.partition(":")
    value = importlib.import_module("gnuradio.djscc" + path)
    for name in names.split("."):
        if not hasattr(value, name) and any(
                name in inspect.get_annotations(base)
                for base in getattr(value, "__mro__", ())):
            return None  # a field that only instances have
        value = getattr(value, name)
    return value


def flag_surface(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from flag_surface(command)
        elif action.dest != "help":
            for flag in action.option_strings or [action.dest]:
                yield f"flag {parser.prog} {flag}"
                for choice in action.choices or ():
                    yield f"choice {parser.prog} {flag} {choice}"


def parser_of(words):
    parser = build_parser()
    for word in words:
        parser = parser._subparsers._group_actions[0].choices[word]
    return parser


def header_surface(root):
    for path in sorted((root / "include").rglob("*.h")):
        names = re.findall(
            r"^(?:(?:class|struct|enum class|using) (?:DJSCC_API )?(\w+)"
            r"|DJSCC_API [^(;]*?(\w+)\()", path.read_text(), re.M)
        yield " ".join(["header", str(path.relative_to(root / "include")),
                        *sorted({kind or function for kind, function in names})])


def form_surface(root):
    for path in sorted((root / "grc").glob("*.yml")):
        form = yaml.safe_load(path.read_text())
        for parameter in form["parameters"]:
            yield f"form {form['id']} {parameter['id']}"
            for option in parameter.get("options", ()):
                yield f"form {form['id']} {parameter['id']} {option}"
        for side in "inputs", "outputs":
            for index, port in enumerate(form.get(side, ())):
                yield (f"form {form['id']} {side} " + (
                    port["id"] if port.get("domain") == "message" else str(index)))


class qa_release(gr_unittest.TestCase):
    def test_python_names(self):
        for place in released("name"):
            with self.subTest(place):
                look_up(place)

    def test_python_arguments_and_defaults(self):
        for place, *then in map(str.split, released("call")):
            with self.subTest(place):
                now = signatures(look_up(place))
                self.assertTrue(any(accepts(each, then) for each in now), (then, now))

    def test_the_check_of_arguments_sees_each_kind_of_break(self):
        then = ["a", "b=1", "*", "c=2"]
        self.assertTrue(accepts(["a=0", "b=1", "c=2", "d=3"], then))
        for now in ("b=1 a * c=2", "a b=2 * c=2", "a * b=1 c=2", "a b=1", "a b=1 * c",
                    "a b=1 * c=2 d"):
            self.assertFalse(accepts(now.split(), then), now)

    def test_flags(self):
        now = {line.split(" ", 1)[1] for line in flag_surface(build_parser())}
        self.assertEqual(set(released("flag")) - now, set())

    def test_the_choices_of_flags(self):
        for _, *words, flag, choice in map(str.split, released("choice")):
            with self.subTest(words=words, flag=flag, choice=choice):
                parser = parser_of(words)
                action, = (each for each in parser._actions
                           if flag in (each.option_strings or [each.dest]))
                parser._get_values(action, [choice])

    def test_forms(self):
        now = {line.split(" ", 1)[1] for line in form_surface(ROOT)}
        self.assertEqual(set(released("form")) - now, set())

    def test_headers_declare_their_names(self):
        program = "".join(
            f"#include <{header}>\n"
            + "".join(f"namespace x {{ using gr::djscc::{name}; }}\n" for name in names)
            for header, *names in map(str.split, released("header")))
        result = subprocess.run(
            ["c++", "-std=c++17", "-fsyntax-only", f"-I{ROOT}/include", "-xc++", "-"],
            input=program, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stderr)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--list"]:
        source = Path(sys.argv[2])
        print(*python_surface(), *flag_surface(build_parser()), *header_surface(source),
              *form_surface(source), sep="\n")
    else:
        gr_unittest.run(qa_release)
