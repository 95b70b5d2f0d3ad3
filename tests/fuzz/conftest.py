"""The fuzz tests are quick and seeded. FUZZ_SCALE=20 tries twenty times as many, at random."""

import os

import pytest
from hypothesis import HealthCheck, Phase, given, settings

SCALE = int(os.environ.get("FUZZ_SCALE", "0"))


@pytest.fixture
def fuzz():
    """`fuzz(check, strategy, examples)` calls `check` on that many of the strategy's values."""

    def run(check, strategy, examples):
        @settings(
            max_examples=examples * (SCALE or 1),
            derandomize=not SCALE,
            database=None,
            deadline=None,
            phases=[Phase.generate, Phase.shrink],
            suppress_health_check=list(HealthCheck),
        )
        @given(strategy)
        def tried(value):
            check(value)

        tried()

    return run
