"""Every example runs and prints what it claims, and every public name is documented."""

import doctest
import importlib
import inspect
import pkgutil
import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest

import genfold as gf
import genfold.explain
import genfold.testing
from genfold import cli

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(\w+)\n(.*?)^```\n(?:```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)
MODULES = [module.name for module in pkgutil.walk_packages(gf.__path__, "genfold.")]


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def examples(language):
    return [
        pytest.param(code, output, id=page.name)
        for page in PAGES
        for kind, code, output in EXAMPLE.findall(read(page))
        if kind == language
    ]


@pytest.mark.parametrize(
    "name", [n for n in MODULES if ">>> " in inspect.getsource(importlib.import_module(n))]
)
def test_the_examples_in_a_docstring(name):
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert attempted
    assert not failed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```pycon" in read(page)], ids=lambda page: page.name
)
def test_the_sessions_on_a_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    session = doctest.DocTestParser().get_doctest(
        read(page).replace("```", ""), {}, page.name, None, 0
    )
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    assert not runner.run(session).failed


@pytest.mark.parametrize(("code", "output"), examples("python"))
def test_a_program(code, output, tmp_path):
    (tmp_path / "example.py").write_text(code, encoding="utf-8")
    command = [sys.executable, "example.py"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True) == output


@pytest.mark.parametrize(
    ("code", "output"), [e for e in examples("sh") if "genfold " in e.values[0]]
)
def test_a_command(code, output, genfold):
    results = [genfold(*shlex.split(line.split("genfold ", 1)[1])) for line in code.splitlines()]
    if output:
        assert "".join(result.out + result.err for result in results) == output
    else:
        assert [result.err for result in results] == [""] * len(results)


@pytest.mark.parametrize("name", ["solve", "minimize", "explain"])
def test_the_examples_in_the_help(name, genfold):
    lines = re.findall(r"^ +genfold (.*)", genfold(name, "--help").out, re.MULTILINE)
    for line in lines:
        seed = ["--seed", 1] * (name == "solve" and "--seed" not in line)
        status, _, error = genfold(*shlex.split(line), *seed)
        assert (status, error) == (0, ""), line


def is_in_code_font(name, page):
    return any(
        re.search(rf"(?<![\w-]){name}\b", span) for span in re.findall(r"`([^`\n]+)`", read(page))
    )


@pytest.mark.parametrize(
    ("module", "page"),
    [
        (gf, "api"),
        (genfold.explain, "api"),
        (genfold.testing, "api"),
        (gf.operators, "operators"),
        (gf.learners, "learners"),
    ],
)
def test_every_public_name_is_documented(module, page):
    for name in module.__all__:
        thing = getattr(module, name)
        assert thing.__doc__, name
        names = [name]
        if inspect.isfunction(thing):
            names += [
                p.name
                for p in inspect.signature(thing).parameters.values()
                if p.kind is p.KEYWORD_ONLY
            ]
        elif inspect.isclass(thing):
            ours = [base for base in thing.__mro__ if base.__module__.startswith("genfold")]
            names += [member for base in ours for member in vars(base) if member[0] != "_"]
        if thing is gf.Brood:  # the rest is for the stages, as the page says
            names = [name, "candidates"]
        assert [each for each in names if not is_in_code_font(each, f"docs/{page}.md")] == []


def test_every_flag_and_json_field_is_documented(genfold):
    options = [
        p for command in (cli.solve, cli.maximize, cli.resume, cli.explain) for p in command.params
    ]
    names = [option.opts[0] for option in options if isinstance(option, click.Option)]
    names += genfold("solve", "x = 1", "--json").json
    names += genfold("minimize", "x", "--json").json
    assert [name for name in names if not is_in_code_font(name, "docs/command.md")] == []


def test_the_tutorial_quotes_the_whole_fold():
    fold = inspect.getmodule(gf.step)
    for name, function in inspect.getmembers(fold, inspect.isfunction):
        if inspect.getmodule(function) is fold:
            assert inspect.getsource(function) in read("docs/tutorial.md"), name


def test_mypy_catches_the_tutorials_slip(tmp_path):
    slip = [code for kind, code, _ in EXAMPLE.findall(read("docs/tutorial.md")) if kind == "py"][-1]
    (tmp_path / "slip.py").write_text(slip)
    command = [sys.executable, "-m", "mypy", tmp_path / "slip.py"]
    assert (
        'has no attribute "max"' in subprocess.run(command, capture_output=True, text=True).stdout
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(
        r"\]\(([^)#\n]*)#?([^)\n]*)\)", re.sub(r"(?s)```.*?```|`.*?`", "", read(page))
    ):
        target = page.parent / path
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", read(target), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings
            ]
