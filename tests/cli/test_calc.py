import json

import pytest

HOSE = ("calc", "Vdot = V/t", "V = 1.15 +- 0.05 gal", "t = 33.0 +- 0.1 s", "-u", "gal/min")


@pytest.mark.parametrize(
    ("more", "shown"),
    [
        ((), "2.09 ± 0.091 gal/min"),
        (("--set", "rounding=1"), "2.09 ± 0.09 gal/min"),
        (("-c", "physics"), "2.091 ± 0.091 gal/min"),
        (("-f", "latex"), r"2.09 \pm 0.091"),
    ],
)
def test_calc_prints_the_result(run, more, shown):
    result = run(*HOSE, *more)
    assert result.exit_code == 0
    assert shown in result.stdout


def test_json_keeps_full_precision(run):
    record = json.loads(run(*HOSE, "-f", "json").stdout)
    assert (record["name"], record["value"]) == ("Vdot", pytest.approx(23 / 11, rel=1e-14))


def test_a_warning_stays_out_of_the_json(run):
    result = run("calc", "w = f", "f = 50 +- 1 Hz", "-u", "rad/s", "-f", "json")
    assert json.loads(result.stdout)["value"] == 50
    assert "2*pi*f" in result.stderr


@pytest.mark.parametrize(
    ("words", "advice"),
    [(("calc", "y = 2x", "x = 1"), "2*x"), ((*HOSE, "--set", "rounding"), "FIELD=VALUE")],
)
def test_bad_input_fails_with_the_fix(run, words, advice):
    result = run(*words)
    assert result.exit_code != 0
    assert advice in result.stderr
