"""Has each released version leave campaigns interrupted, and continues them with this one.

Run `python -m tests.released.interrupted` in a clone with its history. It takes some ten minutes, since each
version compiles its solvers, and so the tests use stored databases and checkpoints instead.
"""

import itertools
import signal

import campaign
from scripts.benchmarks.harness.checkouts import exported
from storage.schema import FORMAT
from testbed.postgres import Postgres
from testbed.waiting import wait_for
from tests.support import cli
from tests.support.formats import format_of
from tests.support.launches import Background, seconds_charged, stored_jobs, stored_sizes, survivors

RELEASES = {"0.1": "31b3d9e", "0.2": "b583bbd"}
CAMPAIGN = """
name: trial
solvers: auto
time_per_instance: 4s
instances:
  - {n: 12..13, d: 7, rc: true}
  - {n: 11, d: 6, solvers: [vns, sa, ea, orbit, linear], time_per_instance: 10s}
"""
SINCE_0_2 = "  - {n: 8, d: 4, gc: any, metric: levenshtein}\n  - {n: 24, d: 5}\n"


def leave_interrupted(checkout, location, how):
    """Launches from the old `checkout`, and sends it the signal `how` once every job has searched."""
    arguments = ("launch", "trial.yaml", "--db", location, "--workers", 2, "--slice-time", "0.5s")
    with Background(*arguments, cwd=checkout, env={"PYTHONPATH": checkout}) as launch:
        launch.until(lambda: seconds_charged(location) and all(job.steps for job in stored_jobs(location)))
        family = launch.family()
        launch.process.send_signal(how)
        launch.wait()
    wait_for(lambda: not survivors(family))


def continue_and_check(location):
    """Resumes the campaign, and returns its search time before and after."""
    assert format_of(location) < FORMAT, "an old version should have written this database"
    (before,) = campaign.status(db=location)
    steps, sizes = [job.steps for job in stored_jobs(location)], stored_sizes(location)
    assert before.pending + before.running == len(steps)

    result = cli.run("resume", "--db", location, "--workers", 2)
    assert result.returncode == 0 and "cannot be read" not in result.stderr, result.stderr
    (after,) = campaign.status(db=location)
    assert (after.done, after.failed) == (len(steps), 0)
    assert all(job.steps > had for job, had in zip(stored_jobs(location), steps, strict=True))
    sizes_now = stored_sizes(location)
    assert all(sizes_now[key] >= size for key, size in sizes.items())
    assert campaign.audit(location).valid
    return before.cpu_seconds, after.cpu_seconds


def main():
    with Postgres() as postgres:
        for version, commit in RELEASES.items():
            with exported(commit) as (_, checkout, _):
                (checkout / "trial.yaml").write_text(CAMPAIGN + (SINCE_0_2 if version != "0.1" else ""))
                for kind, how in itertools.product(("SQLite", "Postgres"), (signal.SIGTERM, signal.SIGKILL)):
                    is_file = kind == "SQLite"
                    location = str(checkout / f"{how.name}.db") if is_file else postgres.new_database()
                    leave_interrupted(checkout, location, how)
                    before, after = continue_and_check(location)
                    print(
                        f"{version}, {kind}, {how.name}: went on from {before:.0f} to {after:.0f} s",
                        flush=True,
                    )


if __name__ == "__main__":
    main()
