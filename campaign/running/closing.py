"""The lines that a launch prints at its end: what was done and achieved, and what to do next."""

from campaign.running.achievements import achievements, best_sizes
from campaign.running.next_steps import NextSteps
from campaign.running.result import LaunchResult
from campaign.text.durations import format_duration
from storage.state import CampaignState

# Enough to show a pattern; `campaign status` lists them all.
_ERRORS_SHOWN = 10


def closing_lines(state: CampaignState, result: LaunchResult, idle: bool, next_steps: NextSteps) -> list[str]:
    """Returns the lines to print. `idle` says that the launch found nothing to search for."""
    failed = f", {result.failed:,} failed" if result.failed else ""
    how = "nothing to do; " if idle else "stopped on request; " if result.stopped else ""
    search = format_duration(result.cpu_seconds)
    lines = [f"{state.name}: {how}{result.done:,} jobs done{failed}, {search} of search"]
    lines += achievements(state)
    if sizes := best_sizes(state):
        lines += next_steps.to_see(sizes)
    if result.pending:
        left = format_duration(result.cpu_seconds_left)
        lines.append(
            f"the budgets allow {left} more of search; {next_steps.to_continue(plan_is_stored=True)}"
        )
    lines += [f"failed: {error}" for error in result.errors[:_ERRORS_SHOWN]]
    if result.errors:
        lines.append(next_steps.to_retry())
    return lines
