"""Text that is not Unicode."""

import io

import pytest

from dotstack import DataError, read
from dotstack._io.read import read_by_edition


def saved(names, encoding):
    return io.BytesIO(
        "".join(f"{name},{n}\n" for n, name in enumerate(["place", *names])).encode(encoding)
    )


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("東京都 大阪府 北海道 さいたま市", "cp932"),
        ("서울특별시 부산광역시 경기도", "cp949"),
        ("北京市 上海市 广东省 黑龙江省", "gb18030"),
        ("臺北市 高雄市 新竹縣 花蓮縣", "big5hkscs"),
        ("Москва Новосибирск Казань", "cp1251"),
        ("Москва Новосибирск Казань".upper(), "cp1251"),
        ("Москва Новосибирск Казань", "cp866"),
        ("Москва Новосибирск Казань", "koi8-r"),
        ("Αθήνα Θεσσαλονίκη Πάτρα", "cp1253"),
        ("Łódź Gdańsk Częstochowa", "cp1250"),
        ("Plzeň Děčín Třebíč", "cp1250"),
        ("Şişli Ağrı Eskişehir Çankırı", "cp1254"),  # noqa: RUF001
        ("Düsseldorf Köln Gießen", "cp850"),
        ("Orléans Besançon Angoulême", "mac-roman"),
        ("Tromsø Málaga Besançon Gießen Reykjavík", "cp1252"),
        ("Þórshöfn Ísafjörður Grindavík", "cp1252"),
        ("£25 ¥300 45°30 2019–20 ‰", "cp1252"),
    ],
    ids=lambda value: value if value.isascii() else "",
)
def test_a_code_page_is_guessed_and_told(names, encoding, caplog):
    assert read(saved(names.split(), encoding), header=1)["place"].tolist() == names.split()
    assert f"({encoding})" in caplog.text and names.split()[0] in caplog.text


def test_words_far_down_a_long_file_are_found():
    names = ["plain"] * 20_000 + ["Новосибирск", "Казань"]
    assert read(saved(names, "cp866"), header=1)["place"].tolist() == names


def test_utf8_with_a_western_part_pasted_in():
    text = "place\nZürich\nMálaga\nTromsø\n".encode() + "Köln\nGießen\n".encode("cp1252")
    assert read(io.BytesIO(text))["place"].tolist()[2:] == ["Tromsø", "Köln", "Gießen"]


def test_a_damaged_line_is_named():
    text = saved(["東京都", "大阪府", "北海道", "京都府", "沖縄県"], "cp932").read() + b"\x93,9\n"
    with pytest.raises(DataError, match=r"Japanese.*line 7"):
        read(io.BytesIO(text))


def test_the_first_edition_knew_only_western_text():
    frame = read_by_edition(saved(["Şişli", "Eskişehir", "Muğla"], "cp1254"), {"header": 1}, 1)
    assert frame["place"].tolist() == ["Þiþli", "Eskiþehir", "Muðla"]
