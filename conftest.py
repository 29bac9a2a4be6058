"""Settings shared by the doctests, the tests and the notebooks."""

import pytest
from hypothesis import settings

import fillrate

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _doctest_names(doctest_namespace):
    doctest_namespace["fr"] = fillrate


def pytest_collectstart(collector):
    # A widget's HTML form is not stored, to keep notebooks small. Browser tests check it instead.
    # Tables are stored as Markdown, which nbval does compare.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
