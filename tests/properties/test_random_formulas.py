"""Random problems against independent answers. UNCERTAINTY_TEST_CASES=2000 runs more of them."""

import os
import random
import re
from dataclasses import replace
from functools import cache

import pytest
from pages import work
from random_models import UNITS, in_si, random_model
from true_lines import assert_lines_true

SEEDS = range(int(os.environ.get("UNCERTAINTY_TEST_CASES", "100")))


@cache
def worked(seed):
    model = random_model(seed)
    return model, work(model.source)


def si(record, key):
    """A record's figure in SI units."""
    name = re.sub(r"/(?!\d)(.*)", r"/(\1)", record["unit"]).replace("Δ°", "delta_deg")
    name = record["unit"] if record["unit"] in ("°C", "°F", "°", "%") else pint_spelling(name)
    return float(in_si(record[key], name, difference=key != "value").size)


def pint_spelling(name):
    name = name.replace("°C", "delta_degC").replace("°F", "delta_degF").replace("°", "deg")
    return name.replace("lbm", "lb").replace("%", "percent")


@pytest.mark.parametrize("seed", SEEDS)
def test_value_and_uncertainty_agree_with_the_uncertainties_package(seed):
    model, page = worked(seed)
    assert len(page.records["quantities"]) == len(model.inputs + model.formulas), page.warnings
    for formula in model.formulas:
        record, expected = page[formula.name], formula.term.value
        assert si(record, "value") == pytest.approx(expected.n, rel=1e-8, abs=0), model.source
        assert si(record, "standard") == pytest.approx(expected.s, rel=1e-7, abs=0), model.source
        parts = {each.tag: size for each, size in expected.error_components().items()}
        maximum = record["k"] * sum(parts.values())
        assert si(record, "maximum") == pytest.approx(maximum, rel=1e-7, abs=0)
        for name, each in record["inputs"].items():
            assert each["share"] == pytest.approx((parts.get(name, 0) / expected.s) ** 2, abs=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_printed_line_is_true_to_its_digits(seed):
    model, page = worked(seed)
    print(model.source)
    tally = assert_lines_true(page.steps, model.known)
    assert tally.numeric and tally.symbolic
    assert set(tally.unknown) <= {"k"}, tally.unknown


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_an_input_in_another_unit_gives_the_same_result(seed):
    model, page = worked(seed)
    chance = random.Random(seed)
    inputs = [each.to(chance.choice(UNITS[each.kind])) for each in model.inputs]
    source = replace(model, inputs=inputs).source
    other = work(source)
    assert len(other.records["quantities"]) == len(page.records["quantities"]), other.warnings
    print(model.source, source)
    for formula in model.formulas:
        for key in ("value", "standard", "maximum"):
            expected = si(page[formula.name], key)
            assert si(other[formula.name], key) == pytest.approx(expected, rel=1e-7, abs=0)
