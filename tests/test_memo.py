from sphinx_uncertainty.language.units.unit_grammar import UnitSystem
from sphinx_uncertainty.memo import by_identity
from sphinx_uncertainty.solution.equations.notation import unit_math


def test_a_result_is_kept_for_the_same_objects_and_for_equal_text():
    calls, thing = [], object()
    remembered = by_identity(lambda *arguments: calls.append(arguments))
    for text in ("ab", "".join("ab")):
        remembered(thing, text)
    assert calls == [(thing, "ab")]


def test_an_object_that_is_gone_never_lends_its_result_to_a_new_one():
    first = by_identity(lambda items: items[0])
    assert [first([number]) for number in range(10_000)] == list(range(10_000))


def test_equal_units_keep_their_own_spellings():
    slashed, raised = (UnitSystem().read(text) for text in ("m/s", "m s^-1"))
    assert slashed == raised
    assert [unit_math(each).tex.count("/") for each in (slashed, raised)] == [1, 0]
