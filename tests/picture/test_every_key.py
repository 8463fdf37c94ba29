"""A new setting needs a picture test."""

from pathlib import Path

import pytest
from support.native import library
from support.stage import Stage


def test_every_key_was_moved_off_its_default(request):
    files = set(Path(__file__).parent.glob("test_*.py"))
    if request.config.option.keyword or files - {item.path for item in request.session.items}:
        pytest.skip("needs all of tests/picture in the same run")
    assert sorted(set(library().params) - Stage.moved) == []
