"""Three brushes on a household's bills: a dot, a stack and a class (Dang et al., Figure 9)."""

import dotstack

SEASONS = {"winter": "#0072b2", "spring": "#009e73", "summer": "#d55e00", "autumn": "#e69f00"}


def build() -> dotstack.Figure:
    bills = dotstack.sample("utilities")

    def panel(title: str) -> dotstack.Plot:
        axes = ["temp", "ccf", "gas_bill", "kwh", "elec_bill"]
        plot = dotstack.parallel(bills, axes, color="season", colors=SEASONS, title=title)
        plot.camera.azimuth, plot.camera.elevation = -20, 32
        return plot

    dot = panel("(a) One dot: March 2008")
    dot.select("year == 2008 and month == 3")
    stack = panel("(b) One stack: months of very low gas use")
    tallest = stack.stacks.query("column == 'ccf'")["count"].idxmax()
    stack.select(bills.index.isin(stack.rows(tallest).index))
    season = panel("(c) One class: winter")
    season.select("season == 'winter'")
    return dotstack.Figure([dot, stack, season], columns=1, pixels=(900, 1350), linked=False)


if __name__ == "__main__":
    build().show()
