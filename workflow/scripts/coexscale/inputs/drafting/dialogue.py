"""One call of `init`: draft, ask, write, and read the draft back as the run will."""

import shlex
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from coexscale.errors import InputError
from coexscale.inputs.drafting.account import Answers, Question
from coexscale.inputs.drafting.draft import Draft, draft_study
from coexscale.inputs.drafting.texts import (
    CONFIG,
    SHEET,
    config_text,
    describe,
    design_table,
    sheet_text,
)
from coexscale.inputs.messages import Notes, some
from coexscale.settings import Settings, complete_settings

_AS_BYTES = "surrogateescape"


def write_draft(
    paths: Sequence[Path],
    folder: Path,
    answers: Answers,
    force: bool,
    review: Callable[[Settings], Notes],
) -> None:
    """`review` gives what a run with these settings would warn of."""
    config, sheet = folder / CONFIG, folder / SHEET
    if any(path.resolve() in (config.resolve(), sheet.resolve()) for path in paths):
        raise InputError(f"The draft would overwrite your own {sheet}. Choose another --folder.")
    if not force and (taken := [path for path in (config, sheet) if path.exists()]):
        raise InputError(f"Not overwriting {some(taken)}. Add --force, or choose another --folder.")
    draft = draft_study(paths, answers)
    if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
        draft, answers = _asked(draft, paths, answers)
    folder.mkdir(parents=True, exist_ok=True)
    # In an ASCII locale, the other letters of a file's name arrive as escaped bytes.
    sheet.write_bytes(sheet_text(draft.entries, folder, answers.id).encode(errors=_AS_BYTES))
    config.write_bytes(config_text(draft.config, folder).encode(errors=_AS_BYTES))
    print("\n".join(describe(draft)))
    notes, questions = draft.account.notes, draft.account.questions
    if not questions:
        notes.extend(_read_back(draft, sheet, config, review))
    for note in notes.ordered():
        if note.level == "warning":
            print(f"warning: {f'{note.condition}: ' * bool(note.condition)}{note.message}")
    print("", *design_table(draft), sep="\n")
    print(f"\nWrote {config} and {sheet}. Check both.")
    for question in questions:
        print(f"\n{question.text}")
        print("\n".join(f"  --{flag} {form}" for flag, form in question.flags.items()))
    if questions:
        print("\nFill in the blanks in the two files, or run `init` again with --force and a flag.")
    move = "" if folder.resolve() == Path.cwd() else f"cd {shlex.quote(str(folder))} && "
    print(f"Then run: {move}coexscale run --configfile {CONFIG} --cores 2")


def _read_back(
    draft: Draft, sheet: Path, config: Path, review: Callable[[Settings], Notes]
) -> Notes:
    given = {key: str(v) if isinstance(v, Path) else v for key, v in draft.config.items()}
    given.pop("organism", None)
    settings = complete_settings({"samples": str(sheet), "outdir": "results", **given})
    try:
        return review(settings)
    except InputError as error:
        raise InputError(f"Wrote {config} and {sheet}, but they cannot run yet. {error}") from None


def _asked(draft: Draft, paths: Sequence[Path], answers: Answers) -> tuple[Draft, Answers]:
    """Ask until nothing is open, or the user leaves a question unanswered."""
    while draft.account.questions:
        try:
            changed = _answer(draft.account.questions[0], answers)
        except EOFError:
            break
        if changed is None:
            break
        try:
            draft, answers = draft_study(paths, changed), changed
        except InputError as error:
            print(error)
    return draft, answers


def _answer(question: Question, answers: Answers) -> Answers | None:
    print(question.text)
    if len(question.flags) > 1:
        typed = input(f"  {' or '.join(question.flags)} (Enter leaves it open): ").strip().lower()
        if not (flags := [flag for flag in question.flags if typed and flag.startswith(typed)]):
            return None
        flag, value = flags[0], question.flags[flags[0]]
    else:
        ((flag, form),) = question.flags.items()
        if not (value := input(f"  {form} (Enter leaves it open): ").strip()):
            return None
        if flag == "values" and value not in form.split("|"):
            return answers
    earlier = getattr(answers, flag)
    changed: Any = (*earlier, value) if isinstance(earlier, tuple) else value
    return replace(answers, **{flag: changed})
