"""Solves linear programs: those that one instance lacks, or all that the package ships."""

from collections.abc import Callable, Iterator
from pathlib import Path

from solvers.codes.instance import MAX_LENGTH, Instance
from solvers.upper_bounds.arguments import Reasoner, one_gc_scope
from solvers.upper_bounds.linear_program import solve_program
from solvers.upper_bounds.proof import Proof, Scope, Step, Weights
from solvers.upper_bounds.reasons import reason
from solvers.upper_bounds.shipped import (
    LEAST_DISTANCE,
    planned_scopes,
    shipped_bounds,
    shipped_weights,
    write_index,
    write_program,
)


def best_proof(instance: Instance, progress: Callable[[str, float], None] | None = None) -> Proof:
    """Returns a proof of an upper bound for `instance`, after solving any linear programs that it lacks.

    Its bound is at most `upper_bound(instance)`. `progress` is called before each program, with a line of
    text that names it and the fraction of the missing programs that are already solved.
    """
    missing = _unsolved_scopes(instance)
    solved = {}
    for done, scope in enumerate(missing):
        if progress:
            progress(f"solving the linear program for GC count {scope.gc_min}", done / len(missing))
        solved[scope] = solve_program(scope)

    def weights_of(scope: Scope) -> Weights:
        """Returns the solution of the linear program for the constraints `scope`, new or from the package.

        It is the weights that prove Delsarte's bound. Each row holds the indices that name one of the
        program's functions, and then its weight as a whole number.
        """
        return solved[scope].weights if scope in solved else shipped_weights(scope)

    bounds = {**shipped_bounds(), **{scope: step.bound for scope, step in solved.items()}}
    argument = Reasoner(bounds).best(Scope.of(instance))
    return Proof(instance, argument.bound, argument.steps(weights_of), reason(instance, argument))


def _unsolved_scopes(instance: Instance) -> list[Scope]:
    """Returns the constraints of each linear program that `instance` can use and the package has not solved.

    Each has one GC count.
    """
    n, d = instance.n, instance.d
    # With no limit on the GC count, the program for any GC count is the right one, and that is planned.
    if d < LEAST_DISTANCE or instance.allows_any_gc:
        return []
    needed = {one_gc_scope(n, d, w) for w in range(instance.gc_min, instance.gc_max + 1)}
    return sorted(needed - set(planned_scopes()))


def make_programs(folder: Path, longest: int = MAX_LENGTH) -> Iterator[Step]:
    """Solves the package's linear programs up to length `longest`, and writes them and an index to `folder`.

    A program is kept only if its bound is less than every bound that can be derived without it. Each of those
    is yielded once it is written, as a proof step with its constraints, bound and weights.
    """
    bounds: dict[Scope, int] = {}
    for scope in planned_scopes():
        if scope.n > longest:
            break
        step = solve_program(scope)
        if step.bound < Reasoner(bounds).best(scope).bound:
            bounds[scope] = step.bound
            write_program(folder, step)
            yield step
    write_index(folder, bounds)
