from dataclasses import replace

import numpy as np
from pages import declarations, work
from pytest import approx


def test_a_long_fit_on_both_axes_agrees_with_deming_regression(tmp_path):

    random = np.random.default_rng(1)
    true = np.linspace(0, 10, 20_000)
    x, y = (np.round(each + random.normal(0, 0.5, len(true)), 4) for each in (true, 1 + 2 * true))
    np.savetxt(path := tmp_path / "log.csv", np.c_[x, y], "%.4f", ",", header="x,y", comments="")
    source = """
.. unc:data:: log
   :file: log.csv
.. unc:column:: x = log[x] ± 0.5
.. unc:column:: y = log[y] ± 0.5
.. unc:fit:: y = a + b*x
   :parameters: a, b
"""
    page = work([replace(each, path=str(path)) for each in declarations(source)])
    # With equal uncertainties, the line runs along the points' principal axis.
    along = np.linalg.eigh(np.cov(x, y))[1][:, -1]
    slope = along[1] / along[0]
    assert page["b"]["value"] == approx(slope, rel=1e-9)
    assert page["a"]["value"] == approx(y.mean() - slope * x.mean(), rel=1e-8)
