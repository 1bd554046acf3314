"""Real worker processes, on the loopback address."""

import io
import os
import signal
import subprocess
import sys
import time

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client

import dotstack
from dotstack._cli import main
from dotstack._io import large as _large

TABLE = pd.DataFrame(np.random.default_rng(2).normal(size=(12_000, 2)), columns=["x", "y"])
EXPECTED = dotstack.dots(TABLE, "x", "y").stacks


@pytest.fixture(scope="module")
def client():
    how = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with Client(n_workers=2, threads_per_worker=1, **how) as running:
        yield running


@pytest.fixture
def folder(tmp_path):
    for number in range(4):
        TABLE.iloc[number::4].to_parquet(tmp_path / f"{number}.parquet", index=False)
    return str(tmp_path)


def test_a_worker_lost_while_counting_changes_nothing(client, tmp_path):
    reads, table = tmp_path / "reads", TABLE

    def load(number):
        if number == 4:
            with reads.open("a") as file:
                file.write(".")
            if reads.read_text() == "..":  # The second pass, when counts are already held.
                os._exit(1)
        return table.iloc[number * 2000 : (number + 1) * 2000]

    plot = dotstack.dots(dd.from_map(load, range(6), meta=TABLE.iloc[:0]), "x", "y")
    assert reads.read_text() == "..."
    pd.testing.assert_frame_equal(plot.stacks, EXPECTED)
    assert len(plot.select("x > 1")) == (TABLE.x > 1).sum()


def test_the_command_line_joins_a_scheduler(client, folder, capsys):
    done = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    assert (
        main(["dots", folder, "x", "y", "--stacks", "-", "--scheduler", client.scheduler.address])
        == 0
    )
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(capsys.readouterr().out)), EXPECTED)
    assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > done


def test_ctrl_c_stops_cleanly(client, folder):
    """The workers are kept busy, so that the command is sure to be waiting on them."""
    from distributed import Event

    client.wait_for_workers(2)
    busy = [
        client.submit(lambda: Event("go").wait(60), pure=False, workers=[at])
        for at in client.nthreads()
    ]
    command = [sys.executable, "-m", "dotstack", "dots", folder, "x", "--stacks", "-"]
    with subprocess.Popen(
        [*command, "--scheduler", client.scheduler.address], stderr=subprocess.PIPE, text=True
    ) as process:
        while (
            client.run_on_scheduler(
                lambda dask_scheduler: sum(
                    t.state == "processing" for t in dask_scheduler.tasks.values()
                )
            )
            <= 2
        ):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, "")
    Event("go").set()
    client.gather(busy)


def test_a_local_cluster_starts_when_the_data_is_too_large(folder, capsys, monkeypatch):
    monkeypatch.setattr(_large, "_memory", lambda: 100_000)
    assert main(["dots", folder, "x", "y", "--stacks", "-"]) == 0
    out, err = capsys.readouterr()
    assert "local Dask cluster" in err
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(out)), EXPECTED)
