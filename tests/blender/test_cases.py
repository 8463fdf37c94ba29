"""Runs each `case_` function of cases/ inside each Blender."""

import ast
from pathlib import Path

import pytest

CASES = [
    f"{path.stem}.{node.name}"
    for path in sorted((Path(__file__).parent / "cases").glob("*.py"))
    for node in ast.parse(path.read_bytes()).body
    if isinstance(node, ast.FunctionDef) and node.name.startswith("case_")
]


@pytest.mark.parametrize("case", CASES)
def test(blender, case, tmp_path):
    blender.run(case, tmp_path)
