import numpy as np
import pandas as pd
import pytest

import dotstack
from dotstack._cli import main
from renderer.ui.console.rows import FrameRows


@pytest.mark.parametrize(
    "values",
    [[2.0, None, 1.0, 2.0], ["b", None, "a", "b"], ["b", None, 1, "b"], [[2], None, [1], [2]]],
)
def test_sorting_is_stable_with_missing_values_last(values):
    rows = FrameRows(pd.DataFrame({"v": values}, index=[9, 7, 8, 9]))
    assert rows.order(1, False).tolist() == [2, 0, 3, 1]
    assert rows.order(1, True)[2:].tolist() == [2, 1]
    assert rows.order(0, False).tolist() == [1, 2, 0, 3]
    assert rows.rows(np.array([1]), range(2)) == [["7", "missing"]]


def test_a_bare_file_on_the_command_line_gets_a_first_plot(tmp_path, capsys):
    path, out = tmp_path / "in.csv", tmp_path / "stacks.csv"
    path.write_text("height\n1.5\n2.5\n2.5\n")
    assert main([str(path), "--stacks", str(out)]) == 0
    assert (
        pd.read_csv(out)["count"].tolist() == dotstack.dots(path, "height").stacks["count"].tolist()
    )
    assert main([str(path), "--stacks", str(path)]) == 2
    assert "is the input" in capsys.readouterr().err
