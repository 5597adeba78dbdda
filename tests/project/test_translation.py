import re
from string import Formatter

from p2148.p2148_plugin.basics.i18n import read_catalogue
from support.messages import translated_texts

CHINESE = read_catalogue("zh_CN")


def fields(text):
    return {(name, form) for _, name, form, _ in Formatter().parse(text) if name}


def test_no_string_is_missing_or_left_over():
    texts = set(translated_texts())
    assert (texts - CHINESE.keys(), CHINESE.keys() - texts) == (set(), set())


def test_translations_keep_their_fields_and_are_chinese():
    assert not [english for english, chinese in CHINESE.items() if fields(english) != fields(chinese)]
    assert [english for english, chinese in CHINESE.items() if not re.search("[一-鿿]", chinese)] == ["{causes}"]


def test_the_recommendations_terms():
    terms = {"wind speed": "风速", "exceedance probability": "超越概率", "digital maps": "数字地图"}
    terms["bilinear interpolation"] = "双线性插值"
    for term, chinese in terms.items():
        uses = [text for english, text in CHINESE.items() if term in english.lower()]
        assert uses
        assert all(chinese in text for text in uses)
