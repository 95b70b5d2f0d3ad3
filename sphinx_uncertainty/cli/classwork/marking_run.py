"""One run of ``grade``. Everything is read and checked before anything is written."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import click

from sphinx_uncertainty.cli.building.runner import writable_folder
from sphinx_uncertainty.cli.classwork.courses import build_course, secret_note
from sphinx_uncertainty.cli.classwork.guides import read_guides
from sphinx_uncertainty.cli.classwork.workers import in_parallel
from sphinx_uncertainty.engine.project.questions import Question, total_possible
from sphinx_uncertainty.faults import UncertaintyError, printable
from sphinx_uncertainty.files import write_atomically
from sphinx_uncertainty.grading.course import Course
from sphinx_uncertainty.grading.draws import normal_id
from sphinx_uncertainty.grading.feedback.page import feedback_page
from sphinx_uncertainty.grading.files.answers import Earlier, read_answers
from sphinx_uncertainty.grading.files.hand_marks import hand_cells, hand_doubt, hand_marks
from sphinx_uncertainty.grading.files.image_shelf import ImageShelf
from sphinx_uncertainty.grading.files.mark_files import (
    MarkFile,
    Row,
    mark_file_bytes,
    read_mark_file,
)
from sphinx_uncertainty.grading.files.rosters import read_roster
from sphinx_uncertainty.grading.files.submissions import Submission
from sphinx_uncertainty.grading.gradebook import kept_answers, page_marks, standing
from sphinx_uncertainty.grading.gradebook.mark_basis import grounds_of, with_doubts
from sphinx_uncertainty.grading.gradebook.marking_page import marking_page
from sphinx_uncertainty.grading.gradebook.standing import Score, Standing
from sphinx_uncertainty.grading.gradebook.summary import Marked, feedback_path, summary_page
from sphinx_uncertainty.grading.gradebook.variant_checks import (
    moved_givens,
    strangers,
    with_borrowed,
)
from sphinx_uncertainty.grading.marking.marks import mark_student
from sphinx_uncertainty.grading.typed.measurements import read_measurements
from sphinx_uncertainty.lms.gradebooks import import_file, read_export
from sphinx_uncertainty.lms.systems import SYSTEMS
from sphinx_uncertainty.solution.wording.templates import Wording

_MOST_SHOWN = 20
_wording = cache(Wording)


@dataclass(frozen=True)
class Request:
    source: Path
    answers: tuple[Path, ...]
    out: Path
    roster: Path | None = None
    gradebook: Path | None = None
    column: str | None = None
    #: Files that the marking page saved, besides those in `out`.
    marks: tuple[Path, ...] = ()
    encoding: str | None = None


@dataclass(frozen=True)
class _Job:
    submission: Submission
    row: Row | None
    comments: dict[str, str]


def run_marking(request: Request) -> None:
    with tempfile.TemporaryDirectory() as folder:
        _run(request, ImageShelf(Path(folder)))


def _run(request: Request, shelf: ImageShelf) -> None:
    out, encoding, notes = request.out, request.encoding, list[str]()
    _check_inputs(request)
    roster = read_roster(request.roster, notes.append, encoding) if request.roster else None
    export = None
    if request.gradebook:
        export = read_export(request.gradebook, request.column, notes.append, encoding)
    course, folders, app = build_course(request.source)
    if not (questions := course.questions):
        raise click.ClickException(
            f"{request.source} has no questions. Add :points: to a formula in an unc:problem."
        )
    scores = standing.earlier_scores(out / "marks.json")
    earlier = Earlier(scores, kept_answers.kept_columns(out))
    answers = read_answers(request.answers, course, roster, out, encoding, earlier, shelf)
    notes = [*filter(None, [secret_note(course)]), *notes, *answers.notes]
    if not answers.submissions:
        _show(notes)
        raise click.ClickException("found no answers to mark, so nothing was written.")

    sheet, roster = out / "marks.csv", answers.roster
    before = sheet.read_bytes() if sheet.is_file() else None
    known = [each.id for each in [*roster, *(s.student for s in answers.submissions)]]
    file = _mark_file(sheet, questions, known, notes)
    file = page_marks.with_page_marks(
        file, _page_marks(request, questions), questions, notes.append
    )
    present = {normal_id(each.student.id) for each in answers.submissions}
    absent = [row.student for key, row in file.rows.items() if key not in present]
    if again := list(kept_answers.kept(out, course, absent, shelf)):
        notes.append(
            f"Not among these answers, and marked again from those of an earlier run: "
            f"{', '.join(each.student.id for each in again)}."
        )
    writable_folder(out)
    jobs = [
        _Job(each, file.rows.get(normal_id(each.student.id)), file.comments(each.student.id))
        for each in [*answers.submissions, *again]
    ]
    marked = in_parallel(partial(_mark, course, tuple(folders), out, shelf), jobs, "Marking")
    notes += [each.failure for each in marked if each.failure]
    # These come first, since they may mean that every mark is wrong.
    notes[:0] = moved_givens(marked, file)
    notes += strangers(course, marked)
    present |= {normal_id(each.student.id) for each in again}
    marked = with_borrowed(course, marked, [s.id for s in roster if normal_id(s.id) not in present])
    file, standings = standing.enter(
        file,
        questions,
        {each.submission.student: each.scores for each in marked},
        {each.submission.student: each.grounds for each in marked},
        roster,
        scores,
        notes.append,
    )

    if before != (sheet.read_bytes() if sheet.is_file() else None):
        raise click.ClickException(f"{sheet} was saved during marking. Run the command again.")
    write_atomically(sheet, mark_file_bytes(file, [each.id for each in questions]))
    write_atomically(out / "marks.json", standing.marks_json(standings, questions))
    kept_answers.keep(out, course, answers.submissions, shelf)
    kept_answers.keep_columns(out, answers.columns)
    for system in SYSTEMS:
        if export and system is export.system:
            table = import_file(export, standings, total_possible(questions), notes.append)
            write_atomically(out / system.file, table)
        elif (out / system.file).exists():
            notes.append(f"{system.file} is from an earlier run; give --gradebook to renew it.")
    wording = _wording(tuple(folders), course.locale)
    page = marking_page(course, read_guides(app, course), file, standings, marked, wording, shelf)
    write_atomically(out / "marking.html", b"".join(piece.encode() for piece in page))
    summary = summary_page(questions, standings, marked, notes, wording)
    write_atomically(out / "summary.html", summary)
    _show(notes)
    click.echo(_tally(len(marked), standings, out))
    if export:
        name, advice = export.system.name, export.system.advice
        click.echo(
            f'To fill "{export.title}", import {out / export.system.file} into {name}, {advice}.'
        )
    click.echo(f"Open {out.resolve() / 'summary.html'}")


def _check_inputs(request: Request) -> None:
    names = ("marks.csv", "marks.json", *(each.file for each in SYSTEMS))
    written = {(request.out / name).resolve() for name in names}
    for path in filter(None, (*request.answers, request.gradebook)):
        if path.resolve() in written:
            raise click.ClickException(
                f"{path} would be overwritten. Rename it, or give --out another folder."
            )


def _page_marks(request: Request, questions: list[Question]) -> list[page_marks.PageMark]:
    """Never from among the answers, where a student could have put such a file."""
    is_inbox = request.out.resolve() in {each.resolve() for each in request.answers}
    paths = [*request.marks, *([] if is_inbox else sorted(request.out.glob(page_marks.PATTERN)))]
    return [mark for path in paths for mark in page_marks.read_page_marks(path, questions)]


def _mark_file(
    sheet: Path, questions: list[Question], students: list[str], notes: list[str]
) -> MarkFile:
    for suffix in (".xlsx", ".xls", ".ods"):
        if sheet.with_suffix(suffix).exists():
            notes.append(f"marks{suffix} is not read. If it has your marks, save it as marks.csv.")
    try:
        return read_mark_file(sheet, questions, students, notes.append)
    except UncertaintyError as error:
        raise click.ClickException(
            f"{error}. It may hold marks that you entered, so nothing was written. "
            f"To start afresh, move {sheet} away."
        ) from error


def _mark(
    course: Course, folders: tuple[str, ...], out: Path, shelf: ImageShelf, job: _Job
) -> Marked:
    submission, row = job.submission, job.row
    student, questions = submission.student, course.questions
    scores = {each.id: Score(0, review=True) for each in questions if not each.is_prose}
    marked = Marked(submission, scores, grounds_of(course, submission.cells, {}))
    target = out / feedback_path(student.id)
    try:
        cells = shelf.get_all(submission.cells)
        own = read_measurements(course, student.id, cells)
        marks = with_doubts(course, mark_student(course, student.id, cells, own), submission)
        scores = {k: Score(m.points, m.diagnoses, m.review) for k, m in marks.answers.items()}
        doubts = {key: mark.note for key, mark in marks.answers.items()}
        grounds = replace(marked.grounds, givens=marks.givens)
        figures = {key: mark.figures for key, mark in marks.answers.items() if mark.figures}
        marked = Marked(submission, scores, grounds, doubts, dict(marks.flags), figures=figures)
        automatic = {key: score.points for key, score in scores.items()}
        by_hand = hand_marks(hand_cells(row, questions, automatic), questions)
        doubted = [q.id for q in questions if row and hand_doubt(row, q, grounds.answers)]
        wording = _wording(folders, course.locale)
        page = feedback_page(
            course, marks, cells, wording, by_hand, student.name, doubted, job.comments, own
        )
    except Exception as error:  # Nothing about one student may cost the others their marks.
        target.unlink(missing_ok=True)
        cause = error if isinstance(error, UncertaintyError) else f"{error!r}; please report this"
        return replace(marked, failure=f"No feedback for {student.id}: {cause}.")
    write_atomically(target, page)
    return marked


def _tally(count: int, standings: list[Standing], out: Path) -> str:
    waiting = sum(score.review for each in standings for score in each.scores.values())
    text = f"Marked {count} student{'s' * (count != 1)}."
    if waiting:
        text += f" {waiting} answer{' is' if waiting == 1 else 's are'} left for you"
        text += f", in {out / 'marking.html'} or in marks.csv."
    return text


def _show(notes: list[str]) -> None:
    for note in notes[:_MOST_SHOWN]:
        click.echo(f"Note: {printable(note)}", err=True)
    if len(notes) > _MOST_SHOWN:
        click.echo(f"There are {len(notes) - _MOST_SHOWN} more notes.", err=True)
