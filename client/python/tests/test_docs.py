"""Runs the snippets of the manual."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

import pytest

import support


def snippets(page: str, language: str) -> list[str]:
    text = (support.CHECKOUT / page).read_text()
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_a_pages_python(
    page: str, address: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    monkeypatch.chdir(tmp_path)
    support.run(support.COMMAND, "sample", "hopf", "--out", "hopf")
    exec(compile("\n".join(snippets(page, "python")).replace("127.0.0.1:50051", address), page, "exec"), {})
    assert "3-sphere" in capsys.readouterr().out


def test_the_recipe_needs_nothing_but_generated_stubs(address: str, tmp_path: Path) -> None:
    page = "docs/other-languages.md"
    (tmp_path / "proto").symlink_to(support.CHECKOUT / "proto")
    commands = snippets(page, "sh")[0].replace("pip install grpcio-tools\n", "")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    support.run("sh", "-ec", commands, cwd=tmp_path, env=os.environ | {"PATH": path})

    (tmp_path / "stubs/seifert/__init__.py").touch()  # hides the installed package
    script = "import random; random.seed(0)\n" + snippets(page, "python")[0].replace("127.0.0.1:50051", address)
    script += "import sys; assert not {'numpy', 'seifert._client'} & set(sys.modules)"
    assert support.run(sys.executable, "-c", script, cwd=tmp_path / "stubs") == "True 3-sphere 1 5000\n"


@pytest.mark.heavy
def test_the_tutorial(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    exec(compile("\n".join(snippets("docs/tutorial.md", "python")), "tutorial", "exec"), {})
    assert len(list(tmp_path.glob("*.png"))) == 3
