"""One run of ``export``, with what the teacher must know about its result."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import click
from sphinx.application import Sphinx

from sphinx_uncertainty.cli.building.runner import run_sphinx
from sphinx_uncertainty.cli.building.source import Source
from sphinx_uncertainty.cli.classwork.autograder import autograder_zip
from sphinx_uncertainty.cli.classwork.courses import load_course
from sphinx_uncertainty.cli.classwork.workers import in_parallel
from sphinx_uncertainty.extension.base.config import SECRET_VARIABLE, course_of
from sphinx_uncertainty.faults import UncertaintyError, printable
from sphinx_uncertainty.files import write_atomically
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.files.rosters import Student
from sphinx_uncertainty.lms.moodle.plans import plan_problems
from sphinx_uncertainty.lms.moodle.questions import Cloze, Variant
from sphinx_uncertainty.lms.moodle.quiz import quiz_xml
from sphinx_uncertainty.lms.moodle.texts import read_texts, read_titles
from sphinx_uncertainty.solution.wording.templates import Wording


def note(text: str) -> None:
    click.echo(f"Note: {printable(text)}", err=True)


def _load(source: Source) -> tuple[Course, Wording]:
    course, folders = load_course(source)
    if all(each.is_prose for each in course.questions):
        raise click.ClickException(
            "there is nothing to mark automatically. Add :points: to a formula in an unc:problem."
        )
    if course.varied and not course.secret:
        note(
            "the secret is empty. If the handouts were made with one, set uncertainty_secret or "
            f"{SECRET_VARIABLE} to it, and export again."
        )
    return course, Wording(folders, course.locale)


def _read(source: Source, edition: str) -> Sphinx:
    overrides = {"uncertainty_edition": edition, "uncertainty_student": ""}
    return run_sphinx(source, "uncertainty", source.cache("course"), overrides).app


def export_gradescope(source: Source, roster: Sequence[Student] | None, out: Path) -> None:
    if source.is_book:
        raise click.ClickException(
            "an autograder can't hold a Jupyter Book; export the lab's own file, or a project that "
            "has a conf.py."
        )
    course, _ = _load(source)
    write_atomically(out, autograder_zip(source, _read(source, "key"), course, roster))
    for question in course.questions:
        if question.is_prose:
            note(f"{question.id} is left out: it is answered in prose. Mark it in Gradescope.")
    if roster is None and course.varied:
        note(
            "each student's numbers will be drawn from their email address in Gradescope. If the "
            "handouts were made with other ids, the marks will be wrong: give --roster."
        )
    if lacking := [each.id for each in roster or () if not each.email and "@" not in each.id]:
        note(
            f"the roster has no email address for {len(lacking)} of its students, such as "
            f"{lacking[0]}. They are found only if Gradescope has that as their student ID."
        )
    points = sum(each.possible for each in course.questions if not each.is_prose)
    click.echo(f"Upload {out} as the autograder of a programming assignment of {points:g} points.")
    click.echo("It holds the answers and the secret, so keep it from students.")


def export_moodle(source: Source, roster: Sequence[Student] | None, count: int, out: Path) -> None:
    key, wording = _load(source)
    if not key.settings.scheme.value + key.settings.scheme.uncertainty:
        raise click.ClickException(
            "Moodle marks only values and uncertainties, and uncertainty_marking gives them no "
            "weight. Give one of them a share."
        )
    app = _read(source, "student")
    course = course_of(app)
    plans, left_out = plan_problems(course)
    shown = {each.id for each in course.questions}
    left_out |= {q.id: "only the key has it" for q in key.questions if q.id not in shown}
    for question, reason in left_out.items():
        note(f"{question} is left out: {reason}.")
    if not plans:
        raise click.ClickException("Moodle can mark none of these questions. Try --to gradescope.")
    texts, titles = read_texts(app, plans), read_titles(app, plans)

    def clozes(student: str) -> list[Cloze]:
        variant, made = Variant(course, texts, wording, student), []
        for plan, title in zip(plans, titles, strict=True):
            try:
                made.append(variant.cloze(plan))
            except UncertaintyError as error:
                raise click.ClickException(f'can\'t export "{title}": {error}.') from None
        return made

    ids = [each.id for each in roster or ()]
    ids = ids or [f"variant-{n + 1}" for n in range(count if course.varied else 1)]
    made = in_parallel(clozes, ids, "Writing questions")
    problems = {}
    for plan, title, each in zip(plans, titles, zip(*made, strict=True), strict=True):
        alike = not roster and len(set(each)) == 1
        problems[title] = list(zip(ids, each, strict=True))[: 1 if alike else None]
        if (points := sum(question.points for question in plan.questions)) != each[0].weight:
            note(f'weights must be whole, so in the quiz set the mark of "{title}" to {points:g}.')
    write_atomically(out, quiz_xml(str(app.config.project), problems))
    total = sum(map(len, problems.values()))
    click.echo(f"Wrote {total} question{'s' * (total != 1)} to {out}. Import it as Moodle XML.")
    if roster:
        click.echo("Each is named after its student, but Moodle won't deal them out by name.")
    else:
        click.echo("Then add to your quiz one random question from each problem's category.")
