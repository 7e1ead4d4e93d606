"""`launch`, `resume` and `status` on the embedded Ray."""

import json
import os
import pty
import signal
import sqlite3
import time
from contextlib import closing, suppress

import pytest

from campaign.catalogue import file_format
from campaign.catalogue.folder import Catalogue
from campaign.running.status import status
from solvers.codes.code import Code
from solvers.codes.instance import Instance
from storage.codes import all_codes, best_codes
from storage.database import open_database
from testbed.postgres import PASSWORD, free_port
from testbed.waiting import wait_for
from tests.support import cli
from tests.support.cluster import busy_workers
from tests.support.launches import (
    Background,
    seconds_charged,
    stored_jobs,
    stored_sizes,
    survivors,
    write_campaign,
)
from tests.support.results import made_by

CTRL_C_SECONDS = 5


def test_a_launch_survives_kill_and_then_ctrl_c_and_loses_no_code(db_location, tmp_path):
    file = write_campaign(tmp_path, [(4, 4), (14, 7)], time_per_instance="1h")
    command = ("launch", file, "--workers", 1, "--db", db_location)
    with Background(*command, "--slice-time", "0.2s") as killed:
        killed.until(lambda: seconds_charged(db_location) > 0.3)
        second = cli.run(*command)
        assert second.returncode == 2
        assert f"process {killed.pid} of" in second.stderr
        (seen,) = json.loads(cli.run("status", "--format", "json", "--db", db_location).stdout)
        assert (seen["name"], seen["done"], seen["running"] + seen["pending"]) == ("trial", 1, 1)
        killed.until(lambda: status(db=db_location)[0].running == 1)
        family = killed.family()
        killed.process.kill()
        wait_for(lambda: not survivors(family))
    sizes, (after_kill,) = stored_sizes(db_location), status(db=db_location)
    assert (after_kill.running, after_kill.pending, after_kill.failed, after_kill.driver) == (0, 1, 0, None)

    # The slice would last for the rest of the hour, so whatever is charged now was saved by the signal.
    with Background(*command, "--slice-time", "1h", env={"CAMPAIGN_DB": db_location}) as stopped:
        worker = stopped.until(lambda: busy_workers(stopped))[0]
        started = worker.cpu_times().user
        stopped.until(lambda: worker.cpu_times().user > started + 2.5)
        family = stopped.family()
        assert not any(PASSWORD in f"{each.cmdline()}{each.environ()}" for each in survivors(family))
        asked = time.monotonic()
        os.killpg(stopped.pid, signal.SIGINT if "://" in db_location else signal.SIGTERM)
        assert stopped.wait() == 130
        assert time.monotonic() - asked < CTRL_C_SECONDS
        assert not survivors(family)
        assert "campaign resume trial --db" in stopped.output
        unwanted = ("taking over", "Traceback", "SIGTERM received", "\x1b", PASSWORD)
        assert not any(text in stopped.output for text in unwanted)
    charged = seconds_charged(db_location)
    assert charged > after_kill.cpu_seconds
    assert all(stored_sizes(db_location)[key] >= size for key, size in sizes.items())

    finished = cli.run("resume", "--time", charged + 0.1, "--workers", 1, "--db", db_location)
    assert (finished.returncode, finished.stdout) == (0, "")
    assert charged + 0.1 <= stored_jobs(db_location)[1].cpu_seconds < charged + 1
    again = cli.run(*command, "--time", "0.1s")
    assert again.returncode == 0
    assert "nothing to do; 2 jobs done" in again.stderr


def test_auto_instances_pool_their_time_and_start_from_the_catalogue_on_a_terminal(tmp_path):
    source, doubled, closing = Instance.of(16, 7, rc=True), Instance.of(16, 7), Instance.of(4, 4)
    shipped = made_by("auto", origin="orbit", seed=7)
    (tmp_path / "catalogue").mkdir()
    text = file_format.write(source, Code.from_words(16, ["AAAAAAAACCCCCCCC"]), shipped)
    Catalogue(tmp_path / "catalogue").path(source).write_text(text)
    items = [{"n": 16, "d": 7, "rc": [False, True]}, (4, 4)]
    file, db = (
        write_campaign(tmp_path, items, "[red]x", solvers="auto", time_per_instance="0.6s"),
        tmp_path / "test.db",
    )
    screen, terminal = pty.openpty()
    env = {"CAMPAIGN_CATALOGUE": tmp_path / "catalogue", "TERM": "xterm"}
    shown = b""
    with Background(
        "launch", file, "--db", db, "--from-catalogue", "--workers", 1, env=env, stderr=terminal
    ) as run:
        os.close(terminal)
        with suppress(OSError), open(screen, "rb", buffering=0) as reader:
            while chunk := reader.read(4096):
                shown += chunk
        assert run.wait() == 0, shown
    assert all(
        text in shown for text in (b"\x1b[", b"[red]x: ", b"jobs done", b"left", b"Latest improvements")
    )
    assert shown.count(b"Latest improvements") > shown.count(b"No result yet") > 0
    with open_database(db) as database:
        best, codes = best_codes(database), all_codes(database)
    assert shipped in [stored.provenance for stored in codes]
    (derived,) = (
        stored for stored in codes if (stored.instance, stored.provenance.solver) == (doubled, "derived")
    )
    assert (derived.provenance.step, derived.provenance.parent[:8]) == ("doubling", "RC(16,7)")
    assert best[doubled].size >= 2 * best[source].size
    assert best[closing].provenance.origin in ("vns", "sa", "ea", "orbit", "linear")
    assert seconds_charged(db, "[red]x") >= 1.8 - 1e-3
    assert cli.run("audit", "--db", db).returncode == 0


def test_a_database_that_stays_locked_stops_the_launch_cleanly(tmp_path):
    file, db = write_campaign(tmp_path, [(14, 7)], time_per_instance="1h"), tmp_path / "test.db"
    with Background(
        "launch", file, "--db", db, "--workers", 1, "--slice-time", 0.2, "--db-timeout", 3
    ) as run:
        run.until(lambda: seconds_charged(db))
        family = run.family()
        with closing(sqlite3.connect(db, timeout=60)) as other:
            other.execute("BEGIN IMMEDIATE")
            assert run.wait() == 2
        assert all(text in run.output for text in ("holding results", "locked", "campaign resume trial"))
        assert "Traceback" not in run.output
        assert not survivors(family)
    assert "stopped; continue with `campaign resume`" in cli.run("status", "--db", db).stdout

    write_campaign(tmp_path, [(14, 7)], time_per_instance="1h", seed=99)
    jobs = [vars(job) for job in stored_jobs(db)]
    refused = cli.run("launch", file, "--db", db)
    assert refused.returncode == 2
    assert "(the file says 99)" in refused.stderr
    assert [vars(job) for job in stored_jobs(db)] == jobs


def test_a_launch_whose_embedded_ray_dies_says_how_to_continue(tmp_path):
    file, db = write_campaign(tmp_path, [(14, 7)], time_per_instance="1h"), tmp_path / "test.db"
    with Background("launch", file, "--db", db, "--workers", 1) as run:
        run.until_it_says("using node")
        family = survivors(run.family())
        next(process for process in family if process.name() == "raylet").kill()
        assert run.wait() == 2
        assert all(text in run.output for text in ("embedded Ray has died", "campaign resume trial"))
        assert not survivors(family)
    assert status(db=db)[0].failed == 0


def test_a_dry_run_gives_the_jobs_and_the_time_and_creates_nothing(tmp_path):
    file = write_campaign(tmp_path, [{"preset": "paper"}], solvers=["vns", "sa"], time_per_instance="1h")
    result = cli.run("launch", file, "--dry-run", "--workers", 533, "--time", "2m", cwd=tmp_path)
    assert result.returncode == 0
    assert "1,066 jobs" in result.stdout
    assert "about 2m on 533 worker(s)" in result.stdout
    assert list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("launch trial.yaml --address 127.0.0.1:{port}", "cannot reach a Ray cluster at 127.0.0.1:"),
        ("launch trial.yaml --address ray://127.0.0.1:{port}", "(ray://) is not supported"),
        (
            "launch trial.yaml --db postgres://me:{password}@127.0.0.1:{port}/x",
            "check that the server is running",
        ),
        ("launch trial.yaml --db trial.yaml", "not a database"),
        ("launch trial.yaml --workers 0", "--workers"),
        ("launch trial.yaml --time soon", "--time: 'soon' is not a duration"),
        ("resume", "no campaign database"),
        ("status", "no campaign database"),
    ],
)
def test_bad_input_names_its_cause_and_changes_nothing(tmp_path, arguments, cause):
    file = write_campaign(tmp_path, [(8, 4)], time_per_instance="1s")
    text = file.read_text()
    result = cli.run(*arguments.format(port=free_port(), password=PASSWORD).split(), cwd=tmp_path)
    assert result.returncode == 2
    assert cause in result.stderr
    assert "Traceback" not in result.stderr
    assert PASSWORD not in result.stderr
    assert (list(tmp_path.iterdir()), file.read_text()) == ([file], text)
