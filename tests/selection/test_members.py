"""The rows of a stack are the same whether they are searched for or sorted."""

import numpy as np
import pytest

from stacking.scene import counting, members
from stacking.scene.membership import Membership

LABELS = np.random.default_rng(0).integers(-1, 50, 3000).astype(np.int32)


@pytest.fixture
def sorts(monkeypatch):
    """Tables count as large, and this lists each time that one is sorted."""
    calls, group = [], counting.group
    monkeypatch.setattr(members, "_MANY_ROWS", 100)
    monkeypatch.setattr(counting, "group", lambda *given: calls.append(group(*given)))
    return calls


@pytest.mark.parametrize(("method", "times"), [("members", 1), ("members_in_passing", 0)])
def test_a_large_table_is_sorted_only_for_a_program_that_lists_many_stacks(sorts, method, times):
    membership = Membership(LABELS, np.bincount(LABELS[LABELS >= 0]))
    for stack in [*range(50), 7, 7, 3]:
        expected = [row for row, label in enumerate(LABELS) if label == stack]
        assert getattr(membership, method)(stack).tolist() == expected
    assert len(sorts) == times
