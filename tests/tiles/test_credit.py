"""The credit of tiles is drawn whole, however little room there is."""

import pytest
from tile_servers import clean, town

from renderer.layout.sketch import Text, collide, holds


@pytest.mark.parametrize("pixels", [(1280, 720), (640, 420), (240, 200)])
def test_the_whole_credit_is_on_the_page_and_clear_of_other_text(server, pixels):
    server.tilejson["attribution"] = " ".join(f"© Maker{number}" for number in range(14))
    plot = town("streets", pixels=pixels)
    credit, layout = clean(plot).credit, plot._view.layout()
    texts = [item for item in layout.over.items if isinstance(item, Text)]
    lines = [text for text in texts if len(text.text) > 5 and text.text in credit]
    lines.sort(key=lambda line: line.box[1])
    assert " ".join(line.text for line in lines) == credit
    for line in lines:
        assert line.size >= 9
        assert holds(layout.box, *line.box[:2]) and holds(layout.box, *line.box[2:])
        assert not any(collide(line.box, text.box, 0) for text in texts if text not in lines)
