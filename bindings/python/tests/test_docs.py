import doctest
import shutil
from pathlib import Path

import wythe

ROOT = Path(__file__).parents[3]


def test_the_manual_runs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8").replace("```", "")
    failed, attempted = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert (failed, attempted > 10) == (0, True)


def test_the_package_example_runs():
    assert tuple(doctest.testmod(wythe)) == (0, 4)
