"""Runs the guard on the parameter table after the tests that it guards."""

import pytest


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name == "test_every_key.py")
