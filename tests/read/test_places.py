"""GPX, KML and Parquet's own types."""

import datetime as dt
import gzip
import io
import zipfile

import pandas as pd
import pyarrow as pa
import pyproj
import pytest
import shapely
from pyarrow import parquet

from dotstack import DataError, read
from dotstack._io.read import read_by_edition
from dotstack._io.read.boundaries import read_boundaries

GPX = """\
<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- Saved by a watch -->
<gpx xmlns="http://www.topografix.com/GPX/1/1">
  <wpt lat="46.1" lon="008.5"><name>Hütte</name></wpt>
  <rte><rtept lat="46.2" lon="8.6"/></rte>
  <trk><name>Up</name>
    <trkseg><trkpt lat="46.3" lon="8.7"><ele>1000.5</ele><time>2020-06-01T10:00:00Z</time>
      <extensions><x:Watch><x:hr>120</x:hr></x:Watch></extensions></trkpt></trkseg>
    <trkseg><trkpt lat="46.4" lon="8.8"><ele>1010</ele><time>2020-06-01T10:01:00Z</time>
      <extensions><x:Watch><x:hr>125</x:hr></x:Watch></extensions></trkpt></trkseg>
  </trk>
</gpx>
""".encode("latin-1")
KML = """
<?xml version="1.0"?>
<kml><Document><Folder><name>Parks</name><Folder><name>North</name>
  <Placemark><name>Gate</name><ExtendedData><Data name="visits"><value>12</value></Data>
    </ExtendedData><Point><coordinates> 10.5, 50.25, 0 </coordinates></Point></Placemark>
  </Folder>
  <Placemark><name>Pond</name>
    <ExtendedData><SchemaData><SimpleData name="visits">7</SimpleData></SchemaData></ExtendedData>
    <MultiGeometry><Polygon>
      <outerBoundaryIs><LinearRing><coordinates>0,0 4,0 4,4 0,4 0,0</coordinates></LinearRing>
      </outerBoundaryIs>
      <innerBoundaryIs><LinearRing><coordinates>1,1 2,1 2,2 1,2</coordinates></LinearRing>
      </innerBoundaryIs>
    </Polygon></MultiGeometry></Placemark></Folder>
  <Placemark><name>Path</name>
    <description><![CDATA[<table><tr><td>visits</td><td>3</td></tr></table>]]></description>
    <LineString><coordinates>0,0 1,1 2,2</coordinates></LineString></Placemark>
  <Placemark><name>Nowhere</name></Placemark>
</Document></kml>
"""


def parse(content, **options):
    return read(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def cells(column):
    return [None if pd.isna(cell) else cell for cell in column]


def test_gpx_has_a_row_for_every_point():
    frame = parse(gzip.compress(GPX))
    assert frame["kind"].tolist() == ["waypoint", "route", "track", "track"]
    assert frame["lon"].tolist() == [8.5, 8.6, 8.7, 8.8] and frame["name"][0] == "Hütte"
    assert parse(GPX, sheet="tracks").to_dict("list") == {
        "lon": [8.7, 8.8],
        "lat": [46.3, 46.4],
        "track": ["Up", "Up"],
        "segment": [1, 2],
        "ele": [1000.5, 1010],
        "time": [pd.Timestamp(f"2020-06-01 10:0{n}", tz="UTC") for n in (0, 1)],
        "hr": [120, 125],
    }


def test_kmz_has_a_row_for_every_placemark(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "parks.kmz", "w") as archive:
        archive.writestr("files/icon.png", b"\x89PNG")
        archive.writestr("parks.kml", KML)
    frame = read(path)
    assert list(frame) == ["name", "folder", "visits", "lon", "lat"]
    assert cells(frame["folder"]) == ["Parks/North", "Parks", None, None]
    assert cells(frame["visits"]) == [12, 7, 3, None]
    assert (frame["lon"][0], frame["lat"][0], frame["lon"][2]) == (10.5, 50.25, 1)
    _, pond, line, nowhere = read_boundaries(path)["geometry"]
    assert (pond.area, len(line.coords), nowhere) == (15, 3, None)


def test_a_timed_track_in_kml():
    frame = parse(
        "<kml><Placemark><name>Run</name><gx:Track>"
        "<when>2020-06-01T10:00:00Z</when><when>2020-06-01T10:01:00Z</when>"
        "<gx:coord>8 46 100</gx:coord><gx:coord>9 47 110</gx:coord><ExtendedData><SchemaData>"
        '<gx:SimpleArrayData name="hr"><gx:value>120</gx:value><gx:value>125</gx:value>'
        "</gx:SimpleArrayData></SchemaData></ExtendedData></gx:Track></Placemark></kml>"
    )
    assert frame[["lon", "lat", "ele", "hr"]].to_numpy().tolist() == [
        [8, 46, 100, 120],
        [9, 47, 110, 125],
    ]
    assert frame["time"].dt.minute.tolist() == [0, 1] and set(frame["name"]) == {"Run"}


def test_xml_opens_nothing_that_it_names(tmp_path, caplog):
    (other := tmp_path / "other.kml").write_text(KML)
    link = f"<NetworkLink><Link><href>{other.as_uri()}</href></Link></NetworkLink>"
    assert len(parse(KML.replace("<Document>", f"<Document>{link}"))) == 4
    assert "not followed" in caplog.text
    for definitions in (
        f'[<!ENTITY a SYSTEM "{other.as_uri()}">]',
        '[<!ENTITY a "b">]',
        f'SYSTEM "{other.as_uri()}"',
    ):
        with pytest.raises(DataError, match="DTD"):
            parse(f"<!DOCTYPE kml {definitions}><kml><Placemark><name>&a;</name></Placemark></kml>")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (GPX[:-20], "truncated"),
        (GPX.replace(b"46.1", b"north"), '"north", which is no number'),
        ("<gpx/>", "no waypoints"),
        ("<kml><NetworkLink/></kml>", "only links"),
        (KML.replace("4,4", "4;4"), '"4;4" is not a longitude'),
        ("<kml>" + "<Folder>" * 100, "nested deeper than the limit"),
        (
            "<gpx>" + "".join(f"<wpt><a{n}>1</a{n}></wpt>" for n in range(5000)) + "</gpx>",
            "limit.*cells",
        ),
    ],
    ids=range(7),
)
def test_bad_xml_is_named_with_its_cause(content, cause):
    with pytest.raises(DataError, match=cause):
        parse(content)


def test_an_option_that_has_no_effect_is_told(caplog):
    parse(KML, header=2)
    assert "header= (--header) has no effect on this format, KML" in caplog.text


def as_parquet(table, **keywords):
    parquet.write_table(table, file := io.BytesIO(), store_schema=False, **keywords)
    return file.getvalue()


class Shapes(pa.ExtensionType):
    """Arrow writes a column of this type as Parquet's GEOMETRY, or with edges as GEOGRAPHY."""

    def __init__(self, about):
        self.about = about
        super().__init__(pa.binary(), "geoarrow.wkb")

    def __arrow_ext_serialize__(self):
        return self.about.encode()

    @classmethod
    def __arrow_ext_deserialize__(cls, storage, about):
        return cls(about.decode())


@pytest.mark.skipif(int(pa.__version__.split(".")[0]) < 21, reason="GEOMETRY came with pyarrow 21")
@pytest.mark.parametrize("system", ["none", "sphere", "srid", "projjson"])
def test_parquets_own_geometry(system):
    about = {
        "none": "{}",
        "sphere": '{"crs": "OGC:CRS84", "edges": "spherical"}',
        "srid": '{"crs": "srid:3857"}',
        "projjson": f'{{"crs": {pyproj.CRS(3857).to_json()}}}',
    }[system]
    point = shapely.Point((1113194.9079, 6446275.841) if "3857" in about else (10, 50))
    shapes = pa.ExtensionArray.from_storage(Shapes(about), pa.array([point.wkb]))
    content = as_parquet(pa.table({"id": [1], "where": shapes}))
    assert parse(content).iloc[0].to_dict() == pytest.approx({"id": 1, "lon": 10, "lat": 50})
    assert list(read_by_edition(io.BytesIO(content), {}, 1)) == ["id", "where"]


def test_int96_times_beyond_the_year_2262(tmp_path):
    times = [dt.datetime(2021, 5, 1, 0, 0, 0, 5), dt.datetime(9999, 12, 31)]
    content = as_parquet(pa.table({"until": times}), use_deprecated_int96_timestamps=True)
    (tmp_path / "part.parquet").write_bytes(content)
    assert parse(content)["until"].tolist() == read(tmp_path)["until"].tolist() == times
    assert read_by_edition(tmp_path, {}, 1)["until"].dtype == "M8[ns]"
