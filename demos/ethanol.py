"""Engine exhaust against compression, given overlapping intervals of the fuel mix."""

import dotstack


def build() -> dotstack.Figure:
    ethanol = dotstack.sample("ethanol")
    mix = dotstack.equal_count(ethanol["E"], 9, 0.25)
    panels = dotstack.scatter(
        ethanol,
        "C",
        "NOx",
        given=mix,
        layout=9,
        loess=2,
        title="NOx rises with the compression ratio C only while the mix E is lean",
    )
    return dotstack.Figure([panels, mix.plot(title="The intervals of E")], columns=1)


if __name__ == "__main__":
    build().show()
