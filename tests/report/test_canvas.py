"""Figures are fit for print, whatever the user's settings, font and labels."""

import re
from dataclasses import replace

import matplotlib as mpl
import pytest
from drawings import LABELS, STYLE, assert_is_readable, saved_figures
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from matplotlib import font_manager

from serial_inventory.files.records import write_csv
from serial_inventory.report.canvas import SERIES
from serial_inventory.report.comparison import Comparison
from serial_inventory.report.error_figure import write_error_figure

ENDINGS = ["pdf", "png", "svg", "eps"]


@pytest.fixture
def draw(tmp_path):
    """Draw a study's figure for eight methods, and return each file's bytes."""
    study = Comparison("A study", {"summary": [{"cases": "100", "benchmark": "optimum"}], "statistics": []}, LABELS)
    counts = [{name: max(0, 90 - 9 * i - step) for i, name in enumerate(LABELS)} for step in range(40)]
    write_csv(tmp_path / "errors.csv", [{"error_above": 10 ** (i / 10 - 3)} | row for i, row in enumerate(counts)])

    def draw(style=STYLE, stem="errors", endings=ENDINGS):
        paths = [tmp_path / f"{stem}.{ending}" for ending in endings]
        write_error_figure(study, tmp_path / "errors.csv", style, paths)
        return [path.read_bytes() for path in paths]

    return draw


def test_the_bytes_depend_on_neither_the_users_settings_nor_the_date_nor_the_name(draw, monkeypatch):
    plain = draw()
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with mpl.rc_context({"savefig.bbox": "tight", "text.usetex": True, "axes.facecolor": "black", "figure.dpi": 30}):
        assert draw(stem="other") == plain


def test_no_two_series_look_alike_in_grey():
    looks = [(series["linestyle"], series["marker"]) for series in SERIES]
    assert len(set(looks)) == len(looks) > 50
    assert all(len(set(first_eight)) == 8 for first_eight in zip(*looks[:8], strict=True))


@pytest.mark.parametrize("width", [3.4, 7])
def test_labels_stay_text_and_within_the_figure(draw, width):
    with saved_figures() as figures:
        draw(replace(STYLE, width=width), endings=["png"])
    assert_is_readable(figures[0], LABELS.values())


@pytest.fixture
def opentype_font(tmp_path, monkeypatch):
    """The name of an installed font with CFF outlines, in which every character is a triangle."""
    pen = T2CharStringPen(500, None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 0))
    pen.lineTo((200, 700))
    pen.closePath()
    names = [".notdef", "triangle"]
    font = FontBuilder(1000, isTTF=False)
    font.setupGlyphOrder(names)
    font.setupCharacterMap(dict.fromkeys(range(32, 127), "triangle"))
    font.setupCFF("Triangles", {}, dict.fromkeys(names, pen.getCharString()), {})
    font.setupHorizontalMetrics(dict.fromkeys(names, (500, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "triangles.otf")
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    font_manager.fontManager.addfont(tmp_path / "triangles.otf")
    return "Triangles"


def test_truetype_is_embedded_and_opentype_becomes_outlines(draw, opentype_font):
    pdf, eps = draw(endings=["pdf", "eps"])
    assert b"/FontFile2" in pdf
    assert set(re.findall(rb"/FontType (\d+)", eps)) == {b"42"}
    pdf, eps = draw(replace(STYLE, font=opentype_font), endings=["pdf", "eps"])
    assert b"/BaseFont" not in pdf
    assert b"/FontType" not in eps
