import threading

import pandas as pd
import pytest

import dotstack
from renderer.interaction.restacking import Restacker


@pytest.fixture
def view():
    return dotstack.dots(pd.DataFrame({"x": [0, 1, 5, 9], "y": [3, 1, 4, 1]}), "x", "y")._view


class Stepped(Restacker):
    def __init__(self):
        self.woken = threading.Semaphore(0)
        super().__init__(self.woken.release)

    def finish(self):
        while self.busy:
            assert self.woken.acquire(timeout=60)
            self.deliver()


def test_the_newest_request_wins_and_those_between_are_never_built(view):
    built, changed, restacker = [], view.respecified, Stepped()

    def noting(**keywords):
        built.append((keywords["size"], threading.current_thread() is threading.main_thread()))
        return changed(**keywords)

    view.respecified = noting
    for keywords in ({"size": 0.1}, {"size": 0.2, "opacity": 0.5}, {"size": 0.3}):
        restacker.request(view, **keywords)
    assert view.model.spec.size is None and restacker.value(view, "size") == 0.3
    restacker.finish()
    assert built == [(0.1, False), (0.3, False)]
    assert (view.model.spec.size, view.model.spec.opacity) == (0.3, 0.5)


def test_only_the_newest_requests_error_is_raised_and_the_plot_stays(view):
    restacker = Stepped()
    restacker.request(view, x="nothing")
    restacker.request(view, x="y")
    restacker.finish()
    model = view.model
    restacker.request(view, size=-1)
    with pytest.raises(dotstack.DataError, match="size"):
        restacker.finish()
    assert view.model is model and model.spec.x == "y" and not restacker.busy


def test_a_change_made_meanwhile_is_kept(view):
    restacker = Stepped()
    restacker.request(view, size=0.1)
    view.update(title="New")
    restacker.finish()
    assert (view.model.spec.size, view.model.spec.title) == (0.1, "New")


def test_a_keyword_of_the_old_kind_does_not_spoil_a_new_one(view):
    restacker = Stepped()
    restacker.request(view, kind="bars")
    restacker.request(view, y="x", opacity=0.5)
    restacker.finish()
    assert (view.model.spec.kind.name, view.model.spec.opacity) == ("bars", 0.5)
