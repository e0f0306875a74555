"""The page of a plan, as a file and in a browser."""

import base64
import html
import json
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest
from chain_files import CLEAN, HEADER, with_column

NASTY = "<script>alert(1)</script> $x^$ & 倉庫"
# Runs in a frame of the width under test.
PROBE = """
const page = frames[0].document;
const names = () => [...page.querySelectorAll("#summary tbody tr")].map(x => x.cells[0].textContent);
const found = {overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth, listed: names().length};
found.pictures = [...page.images].filter(image => image.naturalWidth > 0).length;
const cost = page.querySelectorAll("#summary th")[1];
cost.click(); found.cheapest = names()[0];
cost.click(); found.dearest = names()[0];
const find = page.getElementById("find");
find.value = "ITEM 17"; find.dispatchEvent(new Event("input")); found.matches = names().length;
document.body.textContent = JSON.stringify(found);
"""


def page_of(run, text, *options, command="solve"):
    run(text, "-o", "plan.html", *options, command=command)
    return Path("plan.html").read_text()


def test_names_stay_text_and_nothing_is_fetched(run):
    page = page_of(run, CLEAN.replace("kettle", NASTY).replace("depot", "<b>$x^$ & 倉庫"))
    assert "<script>" not in page
    assert NASTY in html.unescape(page)
    assert {address[:5] for address in re.findall(r'(?:src|href)="([^"]*)', page)} == {"data:"}
    pictures = [ElementTree.fromstring(base64.b64decode(x)) for x in re.findall(r'base64,([^"]*)', page)]
    assert len(pictures) == 5
    assert "<b>$x^$ & 倉庫" in "".join(pictures[0].itertext())
    assert "falls to 89 or below, it orders <b>210</b> from its outside supplier" in " ".join(page.split())


@pytest.mark.parametrize(
    ("quantities", "options", "expected"),
    [
        ((40, 80, 240), (), "less than today&#39;s 72.55"),
        ((40, 70, 240), (), "today&#39;s policy is not compared"),
        ((40, 70, 240), ("--control", "local"), "today&#39;s cost is simulated"),
    ],
)
def test_todays_policy_is_priced(run, quantities, options, expected):
    text = with_column("order_quantity", *quantities, text=with_column("reorder_point", 13, 38, 88))
    assert expected in page_of(run, text, *options)
    assert "cost per unit of time" in page_of(
        run, with_column("order_quantity", 9, 9, 9, text=with_column("reorder_point", 1, 1, 1)), command="evaluate"
    )


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium, which .ci/run installs")
@pytest.mark.slow
def test_a_catalogue_in_a_browser(run, tmp_path):
    rows = "".join(f"item {n},1,,{n},25,0.6,1,20\n" for n in range(1, 301))
    page = page_of(run, HEADER + rows + "broken,1,,-1,25,0.6,1,20\n")
    assert "Only the 10 chains that cost most" in page
    assert "row 302" in page
    for width in (340, 1200):
        frame = f'<iframe width="{width}" srcdoc="{html.escape(page)}"></iframe>'
        (tmp_path / "probe.html").write_text(f"{frame}<script>onload = () => {{{PROBE}}}</script>")
        flags = "--headless", "--no-sandbox", "--disable-background-networking", f"--user-data-dir={tmp_path}/profile"
        shown = subprocess.check_output(["chromium", *flags, "--dump-dom", "probe.html"], text=True, timeout=120)
        found = json.loads(re.search(r"<body>(.*)</body>", shown)[1])
        assert found == {
            "overflow": 0,
            "listed": 200,
            "pictures": 50,
            "cheapest": "item 1",
            "dearest": "item 300",
            "matches": 11,
        }


def test_the_users_matplotlib_settings_do_not_reach_the_page(run):
    run(CLEAN, "-o", "plain.html")
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9, "savefig.facecolor": "black"}):
        assert run(CLEAN, "-o", "styled.html")[0] == 0
        assert matplotlib.rcParams["text.usetex"]
    assert Path("styled.html").read_bytes() == Path("plain.html").read_bytes()
