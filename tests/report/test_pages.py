"""Users' text stays text in every format."""

from collections import defaultdict

from serial_inventory.files.tables import Math, Noted, Table
from serial_inventory.report.pages import write_page

NAMES = ["=1+1", "<b>", "a_b & 50%", r"\input{x} $x$ #1 ~^", "[a](b) | *c*", "Zürich\nWest"]
AWKWARD = Table(["Name", Math("q_1^*")], [[name, Noted("1", "50% <i>")] for name in NAMES], " ".join(NAMES), 1)


def test_names_stay_text_in_html_and_markdown(tmp_path):
    (tmp_path / "x.png").touch()
    study = {"title": "<script>", "tables": defaultdict(lambda: [AWKWARD]), "figure": tmp_path / "x.png"}
    write_page(tmp_path / "page.html", "report/study.html", **study, config={"file": "<script>"})
    for text in ((tmp_path / "page.html").read_text(), AWKWARD.markdown()):
        assert "&lt;b&gt;" in text
        assert not any(tag in text for tag in ("<b>", "<script>", "50% <i>"))
    assert r"| \[a\](b) \| \*c\* |" in AWKWARD.markdown()
    assert r"a\_b \& 50\%" in AWKWARD.latex()
