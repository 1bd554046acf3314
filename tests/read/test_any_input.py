"""Whatever a file holds, reading it gives a table or a DataError, and soon."""

import contextlib
import io
import random
import time

import pytest

from dotstack import DataError, read

SEEDS = {
    "delimited": '# By area, 2020\n#\nArea,2019,,2020,\n,m,f,m,f\n,(n),(n),$,%\n"A, a",1,2.5,3,:\n'
    'B,4,5,6,7 p\n\n"Note: two\nlines",,,,\n',
    "packed": "freq,geo\\TIME\t2019 \t2020 \nA,BE\t12.5 \t: \nA,FR\t: u\t64.1 p\n",
    "aligned": "Title 2020\n\n# id   name        x\n                 (m)\n---- -------- ----\n"
    '   1 New York  2.5\n  20 "Oslo"\n 300 Lyon\t-3.0\n\nSource: a survey\n',
    "gpx": '<gpx><wpt lat="1" lon="2"><name>a</name></wpt><trk><trkseg><trkpt lat="3" lon="4">'
    "<ele>5</ele><time>2020-06-01T10:00:00Z</time></trkpt></trkseg></trk></gpx>",
    "kml": "<kml><Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>0,0 4,0 4,4 0,0"
    "</coordinates></LinearRing></outerBoundaryIs></Polygon><Point><coordinates>1,2,3</coordinates>"
    "</Point><Track><when>2020</when><coord>1 2 3</coord></Track></Placemark></kml>",
}
PIECES = [
    *(bytes([c]) for c in b'",;\t \n\r#-.019\0\x81\xe9\xff'),
    b"  ",
    b"nan",
    b"1e999",
    b"\n\n",
]


def mutated(content, chance):
    for _ in range(chance.randint(1, 5)):
        start = chance.randrange(len(content) + 1)
        end = start + chance.choice([0, 0, 1, 1, 3, 20, 200])
        copied = content[chance.randrange(len(content) + 1) :][: chance.randrange(15)]
        content = content[:start] + chance.choice([b"", copied, *PIECES]) + content[end:]
    return content


@pytest.mark.parametrize("name", SEEDS)
def test_changed_files(name):
    chance = random.Random(name)
    for _ in range(15):
        options = chance.choice([{}, {}, {}, {"header": chance.randrange(5)}, {"separator": " "}])
        with contextlib.suppress(DataError):
            read(io.BytesIO(mutated(SEEDS[name].encode(), chance)), **options)


def test_any_aligned_table_of_numbers_with_gaps_comes_back():
    chance = random.Random(1)
    for _ in range(10):
        width, side = chance.randint(2, 6), chance.choice("<>")
        table = [[chance.randrange(-999, 9999) / 4 for _ in range(width)] for _ in range(12)]
        for row in chance.sample(table, 3):
            row[chance.randrange(1, width)] = ""
        lines = [[f"c{n}" for n in range(width)], *table]
        text = "\n".join(" ".join(f"{cell:{side}8}" for cell in line) for line in lines)
        assert read(io.StringIO(text)).astype(object).fillna("").to_numpy().tolist() == table


@pytest.mark.parametrize(
    "piece", [b" ", b"-", b'"', b"1 ", b"\xe9", b"#\n", b"<!--", b"<?a?>", b'x"\n', b"//\n"]
)
def test_long_runs_take_no_more_than_linear_time(piece):
    """Quadratic work on these would take much longer."""
    start = time.process_time()
    for before, after in ((b"", b"x"), (b"a   b\n1   2\n3   4", b"x\n5   6\n")):
        with contextlib.suppress(DataError):
            read(io.BytesIO(before + piece * (50_000 // len(piece)) + after))
    assert time.process_time() - start < 5
