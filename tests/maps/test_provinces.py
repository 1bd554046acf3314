import pandas as pd
import pytest

import dotstack
from stacking.maps.matching import match


def codes(*columns):
    found = match([pd.Series(c.split(";"), name=f"c{n}") for n, c in enumerate(columns)], "auto")
    return " ".join(found.regions.codes[at] if at >= 0 else "?" for at in found.found)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (
            "Bayern;Bavaria;Thüringen;Thuringen;Thueringen;DE-HH",
            "DE-BY DE-BY DE-TH DE-TH DE-TH DE-HH",
        ),
        ("ON;QC;BC;NL", "CA-ON CA-QC CA-BC CA-NL"),
        ("NSW;WA;NT;SA", "AU-NSW AU-WA AU-NT AU-SA"),
        ("Cordoba;Mendoza;Salta", "AR-X AR-M AR-A"),
        ("Córdoba;Sevilla;Madrid", "ES-CO ES-SE ES-M"),
        ("Cataluña;Andalusia;Madrid", "ES-CT ES-AN ES-MD"),
        ("Lombardy;Sicilia;Puglia", "IT-25 IT-82 IT-75"),
        ("Grand Est;Ile-de-France;Occitanie", "FR-GES FR-IDF FR-OCC"),
        ("England;Scotland;Wales", "GB-ENG GB-SCT GB-WLS"),
        ("東京都;Aichi Prefecture;Hokkaido", "JP-13 JP-23 JP-01"),
        ("广东省;Shanxi;Shaanxi", "CN-GD CN-SX CN-SN"),
        ("Moscow;Moscow Oblast;St Petersburg", "RU-MOW RU-MOS RU-SPE"),
        ("Texas;Ontario;Georgia", "US-TX CA-ON US-GA"),
        ("Punjab, Pakistan;Punjab, India", "PK-PB IN-PB"),
        ("Allemagne;Estados Unidos;日本;Россия;مصر;Frankreich", "DEU USA JPN RUS EGY FRA"),
        # These are not provinces, though each has some that would pass for one.
        ("FR;DE;EU;XX", "FRA DEU ? ?"),
        ("WA;MT;PA;ZZ;TX", "53 30 42 ? 48"),
        ("France;Luxembourg;Niger;Scotland", "FRA LUX NER ?"),
    ],
)
def test_keys_find_their_regions(keys, expected):
    assert codes(keys) == expected


def test_a_country_column_settles_names_in_either_order():
    countries, names = "Spain;AR;France;Spain", "Córdoba;Córdoba;75;Bavaria"
    assert codes(countries, names) == codes(names, countries) == "ES-CO AR-X FR-75C ?"


def test_a_name_of_several_provinces_is_an_error():
    with pytest.raises(dotstack.DataError, match=r'"AR-X" \(Córdoba, Argentina\).*"ES-CO"'):
        codes("Córdoba")


def test_rows_in_one_country_are_listed_and_selected_by_province():
    # Milan, Bergamo and Rome.
    plot = dotstack.geo({"lon": [9.19, 9.67, 12.5, 12.5], "lat": [45.46, 45.7, 41.9, 41.9]})
    assert plot.regions["code"].tolist()[:2] == ["ITA", "IT-RM"]
    for name, rows in (("Rome", [2, 3]), ("Lombardia", [0, 1]), ("Italy", [0, 1, 2, 3])):
        assert plot.select_regions(name).rows.index.tolist() == rows
    assert len(plot.select_regions("Sicily").rows) == 0


def test_a_provinces_tower_stands_in_it_and_is_named():
    plot = dotstack.geo({"p": ["Bavaria", "Bayern", "Hamburg"]}, region="p", annotate=1)
    tallest = plot.stacks.loc[plot.stacks["count"].idxmax()]
    assert 10.5 < tallest["lon"] < 12.5 and 48 < tallest["lat"] < 50
    assert plot._model.panel.callouts[0].detail == "Bayern, Germany"
    assert plot.select_regions("DE-BY").rows.index.tolist() == [0, 1]
