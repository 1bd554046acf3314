"""Searching and clearing the console's lists of columns, on a wide table in a real window."""

from consoles import Consoles

WIDE = """
names = [f"{word}_{n}" for word in ("Mass", "speed", "heat") for n in range(100)]
wide = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 300)), columns=names)
plot = dotstack.parallel(wide, names[:3], style="lines", pixels=(420, 820))
"""


def test_columns_are_searched_and_cleared(display):
    with Consoles(display) as desktop:
        window = desktop.show(WIDE)

        def search(text, *keys):
            window.xdotool("type", "--delay", 1, text)
            window.settle()
            for key in keys:
                window.press(key)
            window.rest()

        window.click("#Columns", "Clear all")
        search("heat 97")
        window.click("heat_97")
        assert window.ask("plot._model.chart.axes") == ["Mass_0", "Mass_1", "Mass_2"]
        window.click("×")
        search("mass 5", "Return")
        search("speed_42", "Return", "Escape")
        assert window.ask("plot._model.chart.axes") == ["heat_97", "Mass_5", "speed_42"]

        window.click("#Colour")
        search("qi", "Return")  # On the plot, these keys would quit and invert.
        assert window.ask("plot._model.spec.color, len(plot.selection)") == [None, 0]
        window.press("BackSpace", "BackSpace")
        search("eed_88", "Return")
        assert window.ask("plot._model.spec.color, viewer.dock.covering") == ["speed_88", False]
        window.click("#Colour", "Clear choice")
        assert window.ask("plot._model.spec.color") is None
