from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    """The solver commits `fault` while the file `switch` exists; with `once`, it removes the file first."""

    fault: str = "raise"
    switch: str = ""
    once: bool = False
