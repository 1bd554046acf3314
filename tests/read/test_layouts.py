"""Tables laid out as weather services and statistical offices publish them. Values are invented."""

import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from dotstack import DataError
from dotstack._io.read import read_by_edition
from dotstack._io.read.formats import read_any
from dotstack._io.read.reading import Reading


def parse(content, **options):
    reading = Reading(**options)
    data = content.encode() if isinstance(content, str) else content
    return read_any(io.BytesIO(data), reading), reading


def rows(frame):
    return [[None if pd.isna(cell) else cell for cell in row] for row in frame.to_numpy(object)]


def told(reading):
    return " ".join(note.text for note in reading.notes)


def workbook(**sheets):
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    book.save(file)
    return file.getvalue()


def unnamed(count):
    return [f"column{n + 1}" for n in range(count)]


STATIONS = """\
XXM00000001  17.1167  -61.7833   10.1    OLD HARBOUR FIELD
XXM00000002 -25.3330  155.5170 1034.0    NORTH CAPE 2 SE        GSN 41196
XXM00000003   5.2550    5.3640 -999.9 QQ HILLTOP                    41194
"""
HISTORY = """\
Station History, May 2024

 CODE = Station number. May hold a letter in position 1.
BEGIN = First year (YYYY). There may be gaps.

CODE   STATION NAME         CTRY ST CALL  LAT     LON      ELEV(M) BEGIN

100010 PLATFORM 7                                                  2011
100020 NORTH ISLAND AIRPORT NO      ENXA  +70.933 -008.667 +0009.0 1931
100030 LAKE  FIELD          US   CA KXYZ  +33.938 -118.389 +0029.6 1944
100040 RIDGE                US   TX       +29.980 -095.360 +0029.0 1969
"""
OFF_COLUMNS = """\
id height latitude name state release
-- ------ -------- -------------------- ---------- ------
11            412     48.1000 Oberdorf                 Upper Land      free
12             35     53.2500 Bad Neustein am See      Coast
13           1204     47.6000 Hohe Warte               Upper Land      free
"""
COMMENTS = '# Use freely, but say "where from, please\n#\n' * 150
MONTHLY = """\
#            decimal     monthly
#             date       average  days
 1958    3   1958.2027    315.71    -1
 1958    4   1958.2877    317.45    12
"""
PAGES = """\
      Anomalies in 0.01 degrees   base period: 1951-1980

                 Mean
Year   Jan  Feb   J-D
1880   -29  -20   ***
1881    -9  -13   -11

Year   Jan  Feb   J-D
1882    10    9    -9

Divide by 100 to get degrees.
Example  --  value :  40
"""
TWO_LINES = """\
Seaside
Location 4509E 2072N, Lat 51.761 Lon -1.262, 63 metres
Estimates are marked with a * after the value.
   yyyy  mm   tmax     sun
              degC   hours
   1948   1    8.9     ---
   1948   2    7.9*   50.1
   1948  12   14.2   101.0
"""


@pytest.mark.parametrize(
    ("text", "names", "count", "last"),
    [
        (
            STATIONS,
            unnamed(8),
            3,
            ["XXM00000003", 5.255, 5.364, -999.9, "QQ", "HILLTOP", None, 41194],
        ),
        (
            HISTORY,
            ["CODE", "STATION NAME", "CTRY", "ST", "CALL", "LAT", "LON", "ELEV(M)", "BEGIN"],
            4,
            [100040, "RIDGE", "US", "TX", None, 29.98, -95.36, 29, 1969],
        ),
        (
            OFF_COLUMNS,
            ["id", "height", "latitude", "name", "state", "release"],
            3,
            [13, 1204, 47.6, "Hohe Warte", "Upper Land", "free"],
        ),
        (
            COMMENTS + MONTHLY,
            ["column1", "column2", "decimal date", "monthly average", "days"],
            2,
            [1958, 4, 1958.2877, 317.45, 12],
        ),
        (
            COMMENTS + "# year  mean\n  1959 315.98\n  1960 316.91\n",
            ["year", "mean"],
            2,
            [1960, 316.91],
        ),
        (PAGES, ["Year", "Jan", "Feb", "J-D"], 3, [1882, 10, 9, -9]),
        (TWO_LINES, ["yyyy", "mm", "tmax", "sun"], 3, [1948, 12, 14.2, 101]),
        (
            '18.0   8   ?      1\t"one, two"\n9.5   4   95.0   3\t"three"\n',
            unnamed(5),
            2,
            [9.5, 4, 95, 3, "three"],
        ),
        ("1.5\t2.5\t1\n1.6\t\t2.6\t1\n1.7\t2.7\t2\n", unnamed(3), 3, [1.7, 2.7, 2]),
        ("x     y\n1,5   2,25\n3,5   4,75\n", ["x", "y"], 2, [3.5, 4.75]),
        ("n x city\n1 2.5 Oslo\n20 13.5 New York\n", ["n", "x", "city"], 2, [20, 13.5, "New York"]),
        ("city n x\nOslo 1 2.5\nNew York 20 13.5\n", ["city", "n", "x"], 2, ["New York", 20, 13.5]),
        ('"a" "b c"\n"1" 2.5 "x y"\n"2" 13.5 "z"\n', ["row", "a", "b c"], 2, [2, 13.5, "z"]),
        (
            "Land    2019  2020\nNorth    1.5   2.5\nSouth    3.5\n",
            ["Land", "2019", "2020"],
            2,
            ["South", 3.5, None],
        ),
        (
            "time                 level\n2020-01-01 10:00:00    1.5\n2020-01-01 11:00:00    2.5\n",
            ["time", "level"],
            2,
            [pd.Timestamp(2020, 1, 1, 11), 2.5],
        ),
    ],
    ids=range(15),
)
def test_columns_set_apart_by_spaces(text, names, count, last):
    frame, _ = parse(text)
    assert (list(frame), len(frame), rows(frame)[-1]) == (names, count, last)


def test_a_line_that_is_pushed_along_does_not_join_two_columns():
    lines = [f"{n:4} {'Town ' + 'x' * (n % 6):10} {n + 100.5}" for n in range(200)]
    lines[77] = "  77 Town longer 177.5"
    frame, _ = parse("\n".join(lines))
    assert frame.shape == (200, 3) and rows(frame)[77] == [77, "Town longer", 177.5]


@pytest.mark.parametrize("encoding", ["utf-8", "gb18030", "utf-32-le"])
def test_names_padded_by_bytes_by_width_or_by_characters(encoding):
    names, step = ["Oslo", "東京都", "Lyon", "北海道札幌", "Rome"], len(" ".encode(encoding))
    table = [
        [n + 0.5, name, "GSN" if n % 2 == 0 else None, 41000 + n] for n, name in enumerate(names)
    ]
    text = "".join(
        f"{x} {name}{' ' * (18 - len(name.encode(encoding)) // step)}{flag or '':3} {code}\n"
        for x, name, flag, code in table
    )
    assert rows(parse(text)[0]) == table


def test_all_that_a_printed_table_skips_is_told():
    assert all(each in told(parse(PAGES)[1]) for each in ("Anomalies", "1 comment", "2 note(s)"))
    assert parse(TWO_LINES)[1].units == {"tmax": "degC", "sun": "hours"}


def test_the_header_of_a_printed_table_can_be_given():
    assert list(parse("Title\n  10   20\n 1.5  2.5\n", header=2)[0]) == ["10", "20"]
    assert rows(parse("2019  2020\n   1     2\n", header=0)[0]) == [[2019, 2020], [1, 2]]


def test_ragged_lines_that_do_not_line_up_are_refused():
    with pytest.raises(DataError, match="line 3 has 2"):
        parse("1 2.5 3\n100 20.25 3\n10 2\n1000 2 30\n")


BODY = "North,1,2,3,4\nSouth,5,6,7,8\n"


@pytest.mark.parametrize(
    ("top", "names"),
    [
        (
            "Area,2019,,2020,\n,Men,Women,Men,Women\n",
            ["2019 Men", "2019 Women", "2020 Men", "2020 Women"],
        ),
        (
            "People,,,,\n,,,,\n,Town,,Land,\nArea,n,%,n,%\n",
            ["Town n", "Town %", "Land n", "Land %"],
        ),
        (
            "Area,Men,,Women,\n,2019,2020,2019,2020\n",
            ["Men 2019", "Men 2020", "Women 2019", "Women 2020"],
        ),
        ("Area,All,Age,,\n,,young,middle,old\n", ["All", "Age young", "Age middle", "Age old"]),
        ("People by age,,,,\nArea,All,0,1,2\n", ["All", "0", "1", "2"]),
        ("People,,,,\nArea,2023,2022,2021,2020\n", ["2023", "2022", "2021", "2020"]),
        (
            "People,,,,\n,1.1.2021,1.1.2021,1.1.2022,1.1.2022\nArea,m,w,m,w\n",
            ["1.1.2021 m", "1.1.2021 w", "1.1.2022 m", "1.1.2022 w"],
        ),
        ("Area,a,b,c,d\nPlace,People in all,Of them men,Of them women,Homes\n", list("abcd")),
        ("Area,5%,25%,75%,95%\n", ["5%", "25%", "75%", "95%"]),
        (COMMENTS + "Area,a,b,c,d\n", list("abcd")),
        (COMMENTS + "# Area,a,b,c,d\n", list("abcd")),
        ("# Gauge\n# 7\nArea,a,b,c,d\n5s,14n,14n,10s,10s\n", list("abcd")),
    ],
    ids=range(12),
)
def test_headers_of_several_rows_and_under_titles(top, names):
    frame, _ = parse(top + BODY)
    assert list(frame) == ["Area", *names]
    assert rows(frame) == [["North", 1, 2, 3, 4], ["South", 5, 6, 7, 8]]


@pytest.mark.parametrize(
    "text",
    [
        "39, Clerk, 77516, Male\n50, Farmer, 83311, Male\n38, Clerk, 2156, Female\n",
        "2020-01-01,5\n2020-01-02,7\n2020-01-03,6\n",
        "Ann,$95.00,12%\nBo,$80.50,7%\nCy,$1.25,:\n",
        "p,x,s,n\ne,x,s,y\np,b,y,n\n",
    ],
)
def test_a_first_row_like_the_rest_is_data(text):
    frame, reading = parse(text)
    assert len(frame) == 3 and "looks like data" in told(reading)


@pytest.mark.parametrize(
    ("row", "units"),
    [
        (",-,$", {"amount": "$"}),
        (",(m),[kg]", {"height": "m", "amount": "kg"}),
        (",degrees_north,mmol m-3", {"height": "degrees_north", "amount": "mmol m-3"}),
    ],
)
def test_units_are_kept_apart(row, units):
    frame, reading = parse(f"place,height,amount\n{row}\nA,1.5,2\nB,2.5,3\n")
    assert frame.to_dict("list") == {"place": ["A", "B"], "height": [1.5, 2.5], "amount": [2, 3]}
    assert reading.units == units


@pytest.mark.parametrize("first", ["A,:,64.1 p", "A,,", "A,[x],[x]", "A,$95.00,12%", "A,1,few"])
def test_a_first_row_of_odd_values_is_not_part_of_the_header(first):
    frame, _ = parse(f"place,a,b\n{first}\nB,1,2\nC,3,4\n")
    assert list(frame)[:3] == ["place", "a", "b"] and list(frame["place"]) == ["A", "B", "C"]


TABLE = [["District", 2020, 2021], ["North", 1200, 1250], ["South", 800, 790]]


@pytest.mark.parametrize(
    "notes",
    [
        [["Figures are rounded, and refer to July."], ["How to cite:"], ["Published in March"]],
        [["______"], ["First line\nand a second"], ["© An office, 2024"]],
        [
            [],
            ["Symbol legend:"],
            ["E", "use with care"],
            [],
            *([n, "A long footnote"] for n in range(80)),
        ],
        [["1) Without the islands"], ["Provisional"]],
        [["注) 推計値"]],
    ],
    ids=range(5),
)
def test_notes_that_touch_the_data(notes):
    padded = [[*row, None, None, None][:3] for row in TABLE + notes]
    text = pd.DataFrame(padded, dtype=object).to_csv(index=False, header=False)
    for content in (workbook(data=TABLE + notes), text, text.replace(",,\n", "\n")):
        frame, reading = parse(content)
        assert rows(frame) == TABLE[1:] and "below the data" in told(reading)


@pytest.mark.parametrize("last", ["Isles of the Far North Sea", "Acme Inc.", "Key West"])
def test_a_last_row_with_no_values_is_still_a_row(last):
    assert rows(parse(workbook(data=[*TABLE, [last]]))[0])[-1] == [last, None, None]


def test_a_small_table_among_many_notes():
    text = "Title\nQuarterly\nReleased in March\n\nArea,Q1,Q2\n,Persons,\nNorth,1,2\nSouth,3,4\n\n"
    frame, _ = parse(text + "Footnotes:\n1,A long note here\n\nHow to cite: so\nSee also\n")
    assert list(frame) == ["Area", "Q1", "Q2"] and rows(frame) == [["North", 1, 2], ["South", 3, 4]]


def test_details_between_the_names_and_the_periods():
    details = "Title,Prices\nCode,L55\nUnit,%\nRelease date,17-01-2024\nNotes,\n"
    frame, reading = parse(details + "1989,5.7\n1990,8\n1991,7.5\n")
    assert frame["Prices"].tolist() == [5.7, 8, 7.5] and reading.units == {"Prices": "%"}
    assert "rows 2 to 5" in told(reading)


def test_comments_among_the_rows_are_skipped_and_told():
    frame, reading = parse("a,b\n1,2\n# The gauge was moved\n3,4\n")
    assert rows(frame) == [[1, 2], [3, 4]] and "gauge was moved" in told(reading)


def test_sheets_of_contents_and_notes_are_passed_over():
    contents = [["Table", "Title"], ["1", "People"], ["2", "Homes"]]
    frame, reading = parse(workbook(Contents=contents, People=TABLE))
    assert rows(frame) == TABLE[1:] and '"Contents"' in told(reading)


EUROSTAT = "freq,geo\\TIME_PERIOD\t2019 \t2020 \nA,BE\t12.5 \t: \nA,FR\t: u\t64.1 p\n"


def test_eurostats_first_column_is_several():
    frame, _ = parse(EUROSTAT)
    assert list(frame) == ["freq", "geo", "2019", "2020"]
    assert rows(frame) == [["A", "BE", 12.5, None], ["A", "FR", None, 64.1]]


def test_an_archive_with_metadata_beside_its_table():
    top = '\ufeff"Data Source","Indicators",\n\n"Last Updated Date","2024-06-28",\n\n'
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("Metadata_Country_API.csv", "code,region\nABW,Americas\n")
        archive.writestr(
            "API.csv",
            top
            + '"Country","Code","1960","1961",\n"Aruba","AW","","55.5",\n"Chad","TD","1","2",\n',
        )
    frame, reading = parse(file.getvalue())
    assert list(frame) == ["Country", "Code", "1960", "1961"]
    assert rows(frame) == [["Aruba", "AW", None, 55.5], ["Chad", "TD", 1, 2]]
    assert "Metadata_Country_API.csv" in told(reading)


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        (EUROSTAT, (2, 3)),
        (STATIONS, (3, 5)),
        ("place,lat,amount\n,-,$\nA,1.5,2\n", (2, 3)),
        ("a,b\nx,1\ny,2\nHow to cite:,\n", (3, 2)),
        ("39,Clerk\n50,Clerk\n", (1, 2)),
    ],
    ids=range(5),
)
def test_the_first_edition_reads_as_it_did(text, shape):
    assert read_by_edition(io.StringIO(text), {}, 1).shape == shape != parse(text)[0].shape


def saved(folder, text, name="table.csv", edition=2, **options):
    (folder / name).write_text(text)
    return read_by_edition(folder / name, options, edition)


def warned(reading):
    return {note.rule.name for note in reading.notes if note.rule.matters}


HOURS = "".join(f"1999,{hour},{hour / 2 + 0.25},{900 - hour}\n" for hour in range(1, 9))


@pytest.mark.parametrize(("header_end", "row_end"), [(",", ""), ("", ",")])
def test_a_closing_separator_under_a_preamble(tmp_path, header_end, row_end):
    text = f"Series Id:  X1\n\nAdjusted\nAge:  16 and over\n\nId,Year,Period,Value{header_end}\n"
    text += "".join(f"X1,{1990 + n},Q01,{n}.5{row_end}\n" for n in range(20))
    frame = saved(tmp_path, text)
    assert (list(frame), len(frame)) == (["Id", "Year", "Period", "Value"], 20)
    assert rows(frame)[0] == ["X1", 1990, "Q01", 0.5]
    assert saved(tmp_path, text, edition=1).shape[1] == 1


LANDS = "BE,Bela\nCO,Corva\nDU,Dun Isles\nEL,Elmar\nFA,Farrow\nGI,Gilt\n"
PARTS = "".join(f"K-{n}7,Part {'x' * n}\n" for n in range(1, 7))


@pytest.mark.parametrize(("first", "body"), [("AR,Arden", LANDS), ("K-90,Bolt", PARTS)])
def test_a_first_row_with_a_code_is_data(first, body):
    frame, reading = parse(f"{first}\n{body}")
    assert (list(frame), rows(frame)[0], len(frame)) == (unnamed(2), first.split(","), 7)
    assert "NO_HEADER" in warned(reading)
    assert list(parse(f"{first}\n{body}", edition=1)[0]) == first.split(",")


@pytest.mark.parametrize("first", ["ID,Realm", "AB,Name", "AB,REALM", "XY,Realm", "Abc,Realm"])
def test_a_name_with_the_shape_of_a_code_is_a_name(first):
    assert list(parse(f"{first}\n{LANDS}")[0]) == first.split(",")


@pytest.mark.parametrize("header", [None, 0])
@pytest.mark.parametrize(
    "preamble",
    ["PLACE,Elmar,52.3\nDESIGN,1,Heating,-7.3,4,9,2\nHOLIDAYS,No,0\nPERIODS,1\n", "7041,52.3\n"],
)
def test_a_ragged_preamble_over_rows_with_no_header(preamble, header):
    frame, reading = parse(preamble + HOURS, header=header)
    assert (list(frame), rows(frame)[0], len(frame)) == (unnamed(4), [1999, 1, 0.75, 899], 8)
    assert preamble[:4] in told(reading)


@pytest.mark.parametrize("names", ["a,b,c", "a,b,c,d,e", "1,2,3,4,5\n6,7,8,9,9"])
def test_a_header_or_data_that_does_not_fit_is_no_preamble(names):
    with pytest.raises(DataError, match=r"line [23] has 4"):
        parse(f"{names}\n{HOURS}")


@pytest.mark.parametrize(
    ("top", "pad"),
    [
        ("Source,Site,City,Lat,Lon,Zone\nSUN,4011,-,40.5,-108.5,-7\n", ""),
        ("Source,Site,City,Lat,Lon,Zone\nSUN,4011,-,40.5,-108.5,-7\n", ",,"),
        ("Source,Site,Lat,Lon\nSUN,4011,40.5,-108.5\n", ""),
        ("7041,Elmar,AK,-9.0,55.3,-160.5,7\n", ""),
    ],
)
def test_details_of_the_site_above_the_header(top, pad):
    frame, reading = parse(top + f"Year,Hour,Wind,Pressure\n{HOURS}".replace("\n", f"{pad}\n"))
    assert list(frame) == ["Year", "Hour", "Wind", "Pressure"]
    assert (rows(frame)[0], len(frame)) == ([1999, 1, 0.75, 899], 8)
    assert "PREAMBLE" in warned(reading)


PRINTED = "".join(f" 2016   1 {n:2}  0  {n / 8:5.3f}  91.65   -1.8 0\n" for n in range(12))


def test_a_station_line_over_printed_rows():
    frame, reading = parse(f" Elmar\n   37.70  105.92 2317 m version 1\n{PRINTED}")
    assert (frame.shape, rows(frame)[0]) == ((12, 8), [2016, 1, 0, 0, 0, 91.65, -1.8, 0])
    assert "PREAMBLE" in warned(reading)


def test_a_printed_first_row_with_empty_cells_is_kept():
    frame, _ = parse(f" 2015   1  9  0  0.500          -1.8 0\n{PRINTED}")
    assert rows(frame)[0] == [2015, 1, 9, 0, 0.5, None, -1.8, 0]


def test_a_station_line_as_wide_as_the_rows():
    body = "".join(f"1\t{n}\t0\t12\t-{n}.5\n" for n in range(1, 41))
    frame, reading = parse("94001\t2018\t1000\t0\t7008\n" + body)
    assert (len(frame), rows(frame)[0]) == (40, [1, 1, 0, 12, -1.5])
    assert "PREAMBLE" in warned(reading)
    assert len(parse("94001\t2018\t1000\t0\t7008\n" + body, header=0)[0]) == 41
    assert len(parse("1\t0\t1000\t999\t7008\n" + body)[0]) == 41


def test_numbers_one_space_apart_in_a_csv_file(tmp_path):
    text = "-0.0031 0.083\n0.0188 0.087\n0.0248 0.102\n"
    assert rows(saved(tmp_path, text)) == [[-0.0031, 0.083], [0.0188, 0.087], [0.0248, 0.102]]
    assert list(saved(tmp_path, "dp rate\n" + text)) == ["dp", "rate"]
    assert saved(tmp_path, text, edition=1).shape[1] == 1


@pytest.mark.parametrize(
    ("text", "name", "first"),
    [
        ("net sales\n1 234\n12 500\n3 000\n", "net sales", 1234),
        ("place\n45.76 4.83\n48.85 2.35\n", "place", "45.76 4.83"),
        ("geo point\n45.76 4.83\n48.85 2.35\n", "geo point", "45.76 4.83"),
        ("home phone\n020 7946\n0161 4960\n", "home phone", "020 7946"),
    ],
)
def test_a_space_within_one_value(tmp_path, text, name, first):
    assert saved(tmp_path, text)[name][0] == first


@pytest.mark.parametrize(
    "declared",
    [
        "c\td\tlow very\\ high\n\t\tclass\n",
        "c\td\t\n\t\t\n",
        "continuous\tdiscrete\tstring\n\tclass\tmeta\n",
        "int\tstring\tstring\n",
        "#age\t#sex+code\t#risk\n",
    ],
)
def test_rows_of_types_under_the_header(declared):
    body = "63\tm\tlow\n41\tf\tvery high\n57\tf\tlow\n"
    frame, reading = parse(f"age\tsex\trisk\n{declared}{body}")
    assert rows(frame) == [[63, "m", "low"], [41, "f", "very high"], [57, "f", "low"]]
    assert "types under the header" in told(reading)


def test_letters_that_are_values_are_no_types():
    frame, _ = parse("cap,gill,stem\nc,d,s\nc,c,c\nc,d,t\nb,c,s\nc,d,s\n")
    assert (rows(frame)[0], len(frame)) == (["c", "d", "s"], 5)


@pytest.mark.parametrize(("label", "name"), [("", "東町"), ("年月日", "東町 日射量")])
def test_one_measure_under_the_names_of_stations(label, name):
    days = "".join(f"2021/1/{day},{day}.5,3.25\n" for day in range(13, 18))
    frame, _ = parse(f",東町,西町\n{label},日射量,日射量\n{days}")
    assert frame[name].tolist() == [13.5, 14.5, 15.5, 16.5, 17.5]


def test_an_empty_row_within_a_header():
    top = ",East,East\nDate,Wind,Wind\n,,\n,,Quality\n"
    frame, _ = parse(top + "".join(f"2021/1/{day},{day}.5,8\n" for day in range(13, 18)))
    assert list(frame) == ["Date", "East Wind", "East Wind Quality"]
    assert frame["East Wind Quality"].tolist() == [8] * 5


MEMBERS = "name,size,joined,club\nArden,4,1950,A\n{}Corva,7,,\nDun,2,1961,\nElmar,9,,B\n"


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_short_rows_are_filled_in_place(end):
    frame, reading = parse(MEMBERS.format('Arden,4\n"Bela, N",5,1970\n').replace("\n", end))
    assert rows(frame)[1:3] == [["Arden", 4, None, None], ["Bela, N", 5, 1970, None]]
    assert (len(frame), warned(reading)) == (6, {"SHORT_ROWS"})


@pytest.mark.parametrize(
    "text",
    [
        MEMBERS.format("") + "Farrow,3,19",
        MEMBERS.format("Bela,5,B\n"),
        MEMBERS.format("Bela,5\nGilt,1,2,3,4\n"),
        "a,b,c\n1,2,3\n4,5\n6,7,8\n",
    ],
)
def test_short_rows_that_may_have_lost_values_are_refused(text):
    with pytest.raises(DataError, match=r"but line \d has [23]"):
        parse(text)


def zipped(**tables):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, count in tables.items():
            archive.writestr(f"{name}.txt", f"{name}_id,n\n" + "a,1\n" * count)
    return file.getvalue()


def test_a_transit_feed_gives_its_stops():
    feed = zipped(agency=1, routes=2, trips=9, stops=3)
    frame, reading = parse(feed)
    assert (list(frame), len(frame)) == (["stops_id", "n"], 3)
    assert warned(reading) == {"TRANSIT_FEED"}
    assert len(parse(feed, sheet="trips.txt")[0]) == 9


def test_the_largest_table_of_an_archive_is_suggested():
    with pytest.raises(DataError, match=r'sheet="sales\.txt"'):
        parse(zipped(shops=2, sales=9, stops=3, codebook=50))
