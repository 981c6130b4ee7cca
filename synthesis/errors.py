"""The one error that the package raises for bad input."""


class DesignError(ValueError):
    """A design that is malformed, past the limits or cannot be solved.

    ``field`` is the path of the value at fault, such as ``array.n``. ``problem`` says what is
    wrong and, where it can, what would work.
    """

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field = field
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}"


class OutOfTimeError(DesignError):
    """A refusal by a search that the clock cut short, which another run might not repeat."""


class SpacingError(DesignError):
    """A refusal of a sidelobe level that names the spacing at which it could be reached."""
