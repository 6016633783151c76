"""The snippets of the tutorials, the manual page and the completion."""

import doctest
import os
import re
import subprocess
import textwrap

import pytest


def snippets(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    assert found
    return found


def output_of(*command, **options):
    return subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
    ).stdout


@pytest.mark.parametrize(
    "page", ["tutorial-python.md", "tutorial-invariant-set.md", "python.md", "measuring.md"]
)
def test_python_snippets(root, page):
    path = str(root / "docs" / page)
    failed, tried = doctest.testfile(path, module_relative=False, optionflags=doctest.ELLIPSIS)
    assert failed == 0 < tried


def test_cpp_tutorial(root, program):
    page = root / "docs/tutorial-cpp.md"
    source = (root / "examples/tutorial.cpp").read_text()
    for snippet in snippets(page, "cpp"):
        assert textwrap.indent(snippet, "  ") in source
    assert output_of(program.with_name("example_tutorial")) == "".join(snippets(page, "text"))


def test_command_line_tutorial(root, program):
    environment = {**os.environ, "PATH": f"{program.parent}:{os.environ['PATH']}"}
    session = "".join(snippets(root / "docs/tutorial-command-line.md", "console"))
    for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, _, expected = step.partition("\n")
        assert output_of("bash", "-c", command, env=environment).split() == expected.split()


def test_the_manual_page_has_every_option(root, program):
    subprocess.run([root / "cli/make-manual", program, "polychain.1"], check=True)
    assert output_of("groff", "-man", "-ww", "-z", "polychain.1") == ""
    page = output_of("groff", "-man", "-Tascii", "-P-cbou", "polychain.1")

    def commands_under(*words):
        names = re.findall(
            r"^  ([a-z][a-z-]*) ", output_of(program, *words, "--help"), re.MULTILINE
        )
        return [" ".join([*words, name]) for name in names if name != "store"]

    commands = commands_under() + commands_under("store")
    assert {"batch", "store add-volumes"} <= set(commands)
    for command in commands:
        assert f"\n   {command}\n" in page
        for option in re.findall(r"--[a-z-]+", output_of(program, *command.split(), "--help")):
            assert option in page


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("in", "intersection info"),
        ("batch models --fo", "--format --force"),
        ("eval --o", "--output --openscad"),
        ("eval --strategy d", "direct"),
        ("eval mod", ""),
        ("store a", "attributes add-volumes"),
        ("store import a.db --l", "--lod"),
    ],
)
def test_completion(root, program, words, expected):
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _polychain "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}" """
    found = output_of("bash", "-c", script, root / "cli/completion.sh", program, *words.split())
    assert found.strip() == expected
