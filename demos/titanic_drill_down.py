"""From everyone aboard the Titanic down to the men who survived (Dang et al., Figure 13)."""

import dotstack


def build() -> dotstack.Figure:
    people = dotstack.sample("titanic")
    everyone, crew, survivors, males = (
        dotstack.parallel(people, style="stacks", anchored=True, color="class", title=title)
        for title in (
            "(a) Everyone aboard the Titanic",
            "(b) The crew",
            "(c) The survivors",
            "(d) The male survivors",
        )
    )
    crew.brush_axis("class", "Crew", "Crew")
    survivors.brush_axis("survived", "Yes", "Yes")
    males.brush_axis("survived", "Yes", "Yes")
    males.brush_axis("sex", "Male", "Male", mode="intersect")
    return dotstack.Figure([everyone, crew, survivors, males], pixels=(1500, 940), linked=False)


if __name__ == "__main__":
    build().show()
