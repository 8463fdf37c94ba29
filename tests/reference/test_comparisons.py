"""The report's comparisons, held to their limits."""

import pytest

from . import models, peers, regression


@pytest.mark.parametrize("name", models.NAMES)
def test_model_matches_its_formula(name):
    assert models.compare(name).faults() == []


@pytest.mark.skipif(not peers.available(), reason="no blender is on PATH")
@pytest.mark.parametrize("compare", [*peers.CYCLES, peers.lines])
def test_agrees_with_cycles_and_freestyle(compare):
    assert compare().faults() == []


@pytest.mark.parametrize("name", regression.SCENES)
def test_picture_matches_the_stored_one(name):
    assert regression.compare(name).faults() == [], "see scripts/report, and its --accept"
