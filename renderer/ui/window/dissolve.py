"""When new stacks or scenery come to a camera at rest, the old picture fades out over them."""

import time
from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

from renderer.interaction.view import View

_SECONDS = 0.2


class Dissolve:
    def __init__(self) -> None:
        self._poses: Any = None
        self._contents: Any = None
        self._began: float | None = None

    def begins_with(self, views: Sequence[View]) -> bool:
        """Whether the frame that is about to be drawn should fade in. A move ends any fade."""
        poses = [(view, astuple(view.camera), view.shown_in) for view in views]
        contents = [
            (view.model.spec.sight, view.backdrop.scenery_for(view.model)) for view in views
        ]
        still, renewed = poses == self._poses, contents != self._contents
        self._poses, self._contents = poses, contents
        if not still:
            self._began = None
        return still and renewed

    def begin(self) -> None:
        self._began = time.monotonic()

    @property
    def share(self) -> float:
        """How much of the old picture still shows."""
        if self._began is None:
            return 0.0
        return max(1 - (time.monotonic() - self._began) / _SECONDS, 0.0)
