"""The errors that users can fix themselves."""

import shlex
from typing import Any


class InputError(ValueError):
    """The error for a problem with your files or settings. It says where, and how to mend it.

    Parameters
    ----------
    *problems : str
        One message for each problem.

    Attributes
    ----------
    problems : tuple of str
        The messages. All problems that can be seen at once are reported together.

    Examples
    --------
    >>> try:
    ...     coexscale.cluster(counts.iloc[:, :8], times=[1, 2, 3], values="counts")
    ... except coexscale.InputError as error:
    ...     print(error)
    There are 3 times for 8 columns. Give one time for each column.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        listed = "\n".join(f"  - {problem}" for problem in self.problems)
        return f"{len(self.problems)} problems:\n{listed}"


class DamagedTableError(InputError):
    def __init__(self, path: object) -> None:
        super().__init__(
            f"{path} is damaged. Delete it, and make it again with the study's config: "
            f"`coexscale run {shlex.quote(str(path))}`, and then `coexscale run`."
        )


class DesignError(ValueError):
    """The study cannot be fitted as it is described. `pipeline/` makes an InputError of it."""

    def __init__(self, code: str, **facts: Any) -> None:
        super().__init__(code, facts)
        self.code, self.facts = code, facts
