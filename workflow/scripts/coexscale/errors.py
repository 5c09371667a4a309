"""The error that users can fix themselves."""


class InputError(ValueError):
    """Problems with the user's files or settings. Each names the file, the place and the fix.

    Attributes
    ----------
    problems : tuple of str
        One message for each.

    Examples
    --------
    >>> try:
    ...     coexscale.cluster(frame, times=[1, 2, 3])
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
