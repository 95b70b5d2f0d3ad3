"""A made-up lab of five problems and ten questions, in which every given differs by student."""

from pathlib import Path

CONF = 'extensions = ["sphinx_uncertainty"]\nuncertainty_secret = "for the benchmark"\n'
#: Each problem's measurands with their ranges, and its formulas with their units.
PROBLEMS = {
    "density": (
        {
            "m = 52.3 ± 0.1 g": "40.0 .. 60.0",
            "D = 19.05 ± 0.05 mm": "15.00 .. 25.00",
            "h = 68.0 ± 0.5 mm": "50.0 .. 80.0",
        },
        {"V = pi * D^2 * h / 4": "cm^3", "rho = m / V": "g/cm^3"},
    ),
    "pendulum": (
        {"L = 0.995 ± 0.002 m": "0.600 .. 1.200", "t = 40.1 ± 0.2 s": "32.0 .. 44.0"},
        {"T = t / 20": "s", "g = 4 * pi^2 * L / T^2": "m/s^2"},
    ),
    "resistor": (
        {"U = 4.98 ± 0.03 V": "3.00 .. 9.00", "I = 22.6 ± 0.3 mA": "15.0 .. 40.0"},
        {"R = U / I": "ohm", "P = U * I": "mW"},
    ),
    "ramp": (
        {
            "theta = 24.0 ± 0.5 deg": "15.0 .. 35.0",
            "s = 1.250 ± 0.005 m": "0.800 .. 1.600",
            "M = 0.512 ± 0.002 kg": "0.300 .. 0.900",
        },
        {"H = s * sin(theta)": "m", "E = M * 9.81 [m/s^2] * H": "J"},
    ),
    "gas": (
        {
            "p = 101.3 ± 0.4 kPa": "95.0 .. 105.0",
            "T_air = 21.5 ± 0.5 degC": "15.0 .. 30.0",
            "V_jar = 2.50 ± 0.02 L": "1.50 .. 4.00",
        },
        {"rho_air = p / (287.05 [J/(kg*K)] * T_air)": "kg/m^3", "m_air = rho_air * V_jar": "g"},
    ),
}


def write_lab(folder: Path) -> Path:
    """Write the Sphinx project into `folder`, and return that."""
    lines = ["Lab report", "==========", ""]
    for name, (measurands, formulas) in PROBLEMS.items():
        lines += [f".. unc:problem:: {name.title()}", f"   :name: {name}", ""]
        for measurand, span in measurands.items():
            lines += [f"   .. unc:measurand:: {measurand}", f"      :vary: {span}", ""]
        for formula, unit in formulas.items():
            lines += [f"   .. unc:formula:: {formula}", f"      :unit: {unit}"]
            lines += ["      :points: 10", ""]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "conf.py").write_text(CONF, encoding="utf-8")
    (folder / "index.rst").write_text("\n".join(lines), encoding="utf-8")
    return folder


def student_ids(count: int) -> list[str]:
    return [f"{number:06d}" for number in range(1, count + 1)]


def write_roster(path: Path, count: int) -> Path:
    path.write_text("\n".join(["student", *student_ids(count), ""]), encoding="utf-8")
    return path
