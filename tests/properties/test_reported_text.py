"""The `text` of a result, against rounding done here in exact fractions."""

import math
import os
import random
import re
from decimal import Decimal
from fractions import Fraction

import pytest
from pages import work
from random_models import CONVENTIONS, STYLES

SEEDS = range(3 * int(os.environ.get("UNCERTAINTY_TEST_CASES", "100")))
_PREFIXES = dict(zip("qryzafpnµm kMGTPEZYRQ", range(-30, 31, 3), strict=True)) | {"μ": -6}
_N = r"-?[\d.]+"
_TAIL = r"(?:e(?P<power>-?\d+))? (?P<prefix>\w?)V"
_FORMS = {
    "plus-minus": rf"\(?(?P<a>{_N}) ± (?P<b>{_N})\)?{_TAIL}",
    "concise": rf"(?P<a>{_N})\((?P<b>\d+)\){_TAIL}",
    "percent": rf"(?P<a>{_N}){_TAIL} ± (?P<b>{_N}) %",
    "interval": rf"\[(?P<a>{_N}), (?P<b>{_N})\]{_TAIL}",
}


def ten(power):
    return Fraction(10) ** power


def first_place(number):
    place = math.floor(math.log10(abs(number))) + 1
    while ten(place) > abs(number):
        place -= 1
    return place


def rounded(number, place, ties):
    count = abs(number) / ten(place)
    rules = {"half-up": math.floor(count + Fraction(1, 2)), "half-even": round(count)}
    return rules.get(ties, math.ceil(count)) * ten(place) * (1 if number > 0 else -1)


def to_digits(number, digits, ties):
    """The rounded number, and the place of its last digit."""
    result = rounded(number, first_place(number) - digits + 1, ties)
    return result, first_place(result) - digits + 1


def rounded_uncertainty(size, rule, ties):
    leading = size / ten(first_place(size) - 2)
    if rule == "pdg" and leading >= 950:
        return ten(first_place(size) + 1), first_place(size)
    digits = {"leading-one": 1 + (leading < 200), "pdg": 1 + (leading < 355)}
    digits |= {"three-each": 3, "extra-digit": 2}
    return to_digits(size, digits.get(rule) or int(rule), ties)


def expected_figures(value, size, step, options):
    """The value, the uncertainty and their last places, by the rules in the manual."""
    rule, ties = options["rounding"], options["ties"]
    nearest = "half-up" if ties == "up" else ties
    spread, spread_place = rounded_uncertainty(size, rule, ties)
    place = spread_place
    if rule == "three-each" and rounded(value, place, "half-up"):
        place = min(to_digits(value, 3, nearest)[1], first_place(spread))
    if rule == "extra-digit":
        finer, finer_place = to_digits(size, 3, ties)
        if step <= ten(finer_place + 1):
            spread, spread_place, place = finer, finer_place, finer_place
        place += place < 0 and abs(rounded(value, place + 1, nearest)) >= ten(place + 2)
    if options["form"] in ("concise", "interval"):
        place = spread_place
    return rounded(value, place, nearest), place, spread, spread_place


def random_case(seed):
    """Few digits, and many fives and nines, so that ties and carries are common."""
    chance = random.Random(seed)

    def numeral(most, power):
        digits = chance.choice("1123599") + "".join(
            chance.choices("01234555678999", k=chance.randrange(most))
        )
        return Decimal(f"{digits[0]}.{digits[1:]}e{power}")

    power = chance.choice((0, 0, 1, 2, -1, chance.randint(-12, 12)))
    value = numeral(7, power) * chance.choice((1, 1, -1))
    options = {name: chance.choice(each) for name, each in STYLES.items()}
    options |= {"convention": chance.choice(CONVENTIONS), "coverage": "k=2", "show": "result"}
    if options["form"] == "concise":  # A maximum has no concise form.
        options["combine"] = "rss"
    return value, numeral(4, power - chance.randint(-1, 5)), options


def page_of(quantity, options):
    lines = "".join(f"   :{name}: {value}\n" for name, value in options.items())
    return work(
        f".. unc:example:: A\n{lines}\n   .. unc:given::\n\n      x = {quantity}\n\n"
        "   .. unc:formula:: y = x\n"
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_text_holds_the_correctly_rounded_figures(seed):
    typed, standard, options = random_case(seed)
    text = page_of(f"{typed:e} V ± {standard:e} V; standard", options)["y"]["text"]
    print(typed, standard, options, text)
    form, exact = options["form"], Fraction(typed)
    size = Fraction(standard) * (1 if form == "concise" else 2)
    step = ten(typed.as_tuple().exponent)
    value, place, spread, spread_place = expected_figures(exact, size, step, options)
    if form == "percent" and not value:
        form = "plus-minus"
    found = re.fullmatch(_FORMS[form], text)
    power = int(found["power"] or 0) + _PREFIXES[found["prefix"] or " "]

    def check(figure, expected, last, power=power):
        assert Fraction(figure) * ten(power) == expected
        assert len(figure.partition(".")[2]) == max(0, power - last)

    if form == "interval":
        nearest = "half-up" if options["ties"] == "up" else options["ties"]
        check(found["a"], rounded(exact - size, place, nearest), place)
        check(found["b"], rounded(exact + size, place, nearest), place)
        return
    check(found["a"], value, place)
    if form == "percent":
        share = rounded_uncertainty(100 * size / abs(exact), options["rounding"], options["ties"])
        check(found["b"], *share, power=0)
    elif form == "concise":
        assert int(found["b"]) * ten(min(place, power)) == spread
    else:
        check(found["b"], spread, spread_place)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_text_can_be_typed_back_in_as_a_quantity(seed):
    typed, standard, options = random_case(seed)
    options |= {"form": ("plus-minus", "concise")[seed % 2], "combine": "rss"}
    text = page_of(f"{typed:e} V ± {standard:e} V; standard", options)["y"]["text"]
    size = Fraction(standard) * (1 if options["form"] == "concise" else 2)
    step = ten(typed.as_tuple().exponent)
    value, _, spread, _ = expected_figures(Fraction(typed), size, step, options)
    again = work(f".. unc:measurand:: x = {text}\n   :unit: V\n", "physics")["x"]
    assert again["value"] == pytest.approx(float(value), rel=1e-12, abs=0)
    assert again["standard"] == pytest.approx(float(spread), rel=1e-12, abs=0)


def test_a_maximum_is_never_put_in_brackets():
    page = page_of("32.0 ± 0.7 V", {"form": "concise", "combine": "max", "rounding": "1"})
    assert page["y"]["text"] == "32.0 ± 0.7 V"
