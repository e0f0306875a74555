"""Text files that are not Unicode."""

import chardet
import pytest

from serial_inventory.files.encodings import decode


@pytest.mark.parametrize(
    ("encoding", "chardets_name"),
    [
        ("big5", "Big5"),
        ("big5", "big5hkscs"),
        ("euc_jp", "EUC-JP"),
        ("euc_jp", "euc-jis-2004"),
        ("shift_jis", "shift-jis-2004"),
        ("gbk", "GB2312"),
    ],
)
def test_a_code_page_is_known_by_each_of_chardets_names(monkeypatch, encoding, chardets_name):
    monkeypatch.setattr(chardet, "detect", lambda _: {"encoding": chardets_name, "confidence": 0.9})
    text = "name\n中央\n工具\n"
    assert decode(text.encode(encoding), None)[0] == text
