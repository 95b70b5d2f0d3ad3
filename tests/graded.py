"""A small lab, and the files that grading it writes."""

import csv
import io
import json

LAB = """\
Lab
===

.. unc:problem:: Flow
   :name: hose

   .. unc:measurand:: V = 1.15 ± 0.05 gal

   .. unc:measurand:: t = 33.0 ± 0.1 s

   .. unc:formula:: Q = V / t
      :unit: gal/min
      :points: 10

   .. unc:solution:: Which error matters most?
      :points: 5

      That of the volume.
"""
# By hand: Q = 2.091 gal/min; its two terms are 0.0909 and 0.0063, so 0.091, or 0.097 if added.
RIGHT, ADDED = "2.09 ± 0.091 gal/min", "2.09 ± 0.097 gal/min"
PROSE = "hose.question1"
ANSWERS = f"student,name,hose.Q,{PROSE}\n007,Élève,{RIGHT},The volume\n012,B,{ADDED},\n"


def marks(out):
    return json.loads((out / "marks.json").read_bytes())["students"]


def totals(out):
    return {student: each["points"] for student, each in marks(out).items()}


def sheet(out, name="marks.csv", delimiter=","):
    text = (out / name).read_text(encoding="utf-8-sig")
    return list(csv.DictReader(io.StringIO(text), delimiter=delimiter))


def save(out, rows, delimiter=",", encoding="utf-8"):
    with (out / "marks.csv").open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, {k: 0 for row in rows for k in row}, delimiter=delimiter)
        writer.writeheader()
        writer.writerows(rows)
