import io
import os
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import dotstack
from stacking import progress
from stacking.stats.ordering import order_of


def table(rows):
    return pd.DataFrame(np.random.default_rng(0).random((rows, 2)), columns=["x", "y"])


def test_hopeless_resampling_is_refused():
    with pytest.raises(dotstack.DataError, match="Lower it to 750,000 or less"):
        dotstack.regressions(table(200_000), "x", "y", bootstrap=1_000_000)


def test_hopeless_sorting_is_refused():
    with pytest.raises(dotstack.DataError, match='sort="median"'):
        order_of(table(200_000).to_numpy(), "mst")


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_is_for_terminals_only(terminal, monkeypatch, capsys):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_SHOWN_AFTER", 0)
    assert list(progress.tracked("abcd", "Spelling", 4)) == list("abcd")
    assert ("Spelling: 25%" in stream.getvalue()) == bool(stream.getvalue()) == terminal
    assert capsys.readouterr().out == ""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_resampling_shows_progress_and_stops_on_ctrl_c(tmp_path):
    table(20_000).to_csv(tmp_path / "t.csv", index=False)
    line = "-m dotstack regressions t.csv x y --bootstrap 200000 --stacks -"
    ours, theirs = os.openpty()
    with subprocess.Popen(
        [sys.executable, *line.split()],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=theirs,
        # A shell's background job inherits an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        os.close(theirs)
        try:
            said = b""
            while b"left" not in said:
                said += os.read(ours, 1000)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == b""
        finally:
            child.kill()
            os.close(ours)
    assert b"Resampling" in said and child.returncode == 130
