"""The analysis of variance of a boxplot matrix's table, from a formula typed in."""

from concurrent.futures import Future
from typing import TYPE_CHECKING, Any

from imgui_bundle import imgui

from renderer.interaction import job
from renderer.ui.console import widgets
from stacking.engine.building.crossing import factor_names
from stacking.engine.model import Model
from stacking.stats.anova import analyse
from stacking.stats.formula import Variable, parse

if TYPE_CHECKING:
    from renderer.ui.console.console import Console

_FLAGS = sum(getattr(imgui.TableFlags_, n).value for n in ("row_bg", "sizing_stretch_prop"))
_SHOWN = (0, 1, 4, 5)
"""The term, df, F and p. The sums of squares are in each line's tooltip."""


class Fit:
    """The formula starts as the full crossing of the matrix, and follows its columns."""

    def __init__(self) -> None:
        self.offered = self.formula = ""
        self.table: Any = None
        self.work: Future[Any] | None = None

    def follow(self, model: Model) -> None:
        response = Variable(str(model.spec.response))
        if response.column in map(str, model.spec.log):
            response = Variable(response.column, "log10")
        crossed = " * ".join(str(Variable(str(name))) for name in _factors(model))
        offered = f"{response} ~ {crossed or 1}"
        if offered != self.offered or model.data is not self.table:
            self.offered, self.formula, self.table, self.work = offered, offered, model.data, None


def has_variance(console: "Console") -> bool:
    spec = console.view.model.spec
    return spec.get("response") is not None and spec.weight is None


def variance(console: "Console") -> None:
    model, fit = console.view.model, console.kept(Fit)
    fit.follow(model)
    entering = imgui.InputTextFlags_.enter_returns_true.value
    entered, fit.formula = imgui.input_text(widgets.label("Formula"), fit.formula, entering)
    if widgets.buttons("Analyse") or entered:
        formula = fit.formula
        fit.work = job.start(lambda: _analysed(model, formula), console.viewer.wake)
        console.awaited.append(fit.work)
    if fit.work is None or not fit.work.done():
        return
    lines, notes = ([], [str(error)]) if (error := fit.work.exception()) else fit.work.result()
    if lines and imgui.begin_table("##variance", len(_SHOWN), _FLAGS):
        for line in lines:
            for at in _SHOWN:
                imgui.table_next_column()
                imgui.text_unformatted(line[at])
                if line is not lines[0] and imgui.begin_item_tooltip():
                    imgui.text_unformatted(
                        "\n".join(map(" ".join, zip(lines[0], line, strict=True)))
                    )
                    imgui.end_tooltip()
        imgui.end_table()
    imgui.push_text_wrap_pos(0)
    for note in notes:
        imgui.text_unformatted(note)
    imgui.pop_text_wrap_pos()


def _factors(model: Model) -> list[Any]:
    return factor_names(model.data, (*(model.spec.get("rows") or ()), *(model.spec.columns or ())))


def _analysed(model: Model, formula: str) -> tuple[list[list[str]], list[str]]:
    analysis = analyse(model.data, parse(formula), _factors(model))
    return analysis.lines(), [*analysis.notes(), *filter(None, [analysis.omission])]
