import pytest

from rqga_pl.errors import InputError, RQGAWarning


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(outline, encoding, line_end):
    text = line_end.join(["From;To", "Zoë;Šime", "", "Šime;Al"])
    assert outline(text.encode(encoding)) == "edgelist: Al-Šime Zoë-Šime"


@pytest.mark.parametrize(
    "content",
    ["é a\ne\u0301 b", "é a\n".encode() + "é b".encode("cp1252"), "```text\né a\né b\n```\n"],
)
def test_one_label_saved_in_two_ways_is_one_node(outline, content):
    assert outline(content) == "edgelist: a-é b-é"


def test_an_unknown_code_page_is_pointed_out(outline):
    with pytest.warns(RQGAWarning, match="line 2.*save the file as UTF-8"):
        outline("a b\nb Иван".encode("cp1251"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [("", "empty"), ("\ufeff \n", "empty"), (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "line 2.*binary")],
)
def test_content_that_is_no_text(outline, content, cause):
    with pytest.raises(InputError, match=cause):
        outline(content)
