import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.faults import Refused
from formats import nps
from formats.decoding import decode_head, encoding_of
from formats.mia.messages import read_message
from formats.tables.sources import InputFile
from tests.formats.nps.test_envelope import CLEAN
from tests.formats.tables.sample import column, refusal

CAUSE = "The text is not all UTF-8, Windows-1252, or UTF-16 with a byte order mark."
SAVINGS = {
    "UTF-8": str.encode,
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16, little-endian": lambda text: f"\ufeff{text}".encode("utf-16-le"),
    "UTF-16, big-endian": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
}
UNREADABLE = {
    "DOS": lambda text: text.encode("cp850"),
    "Mac": lambda text: text.encode("mac_roman"),
    "mixed": lambda text: text.encode().replace("ê".encode(), "ê".encode("cp1252")),
    "UTF-16 without a mark, little-endian": lambda text: text.encode("utf-16-le"),
    "UTF-16 without a mark, big-endian": lambda text: text.encode("utf-16-be"),
    "UTF-16 that is cut short": lambda text: text.encode("utf-16")[:-1],
}
WORDS = ["Liège", "Nœud", "België", "à", "É", "m³(n)", "°C", "€", "l’été", "«x»", "12,5", "#####", "charset=latin1", ""]


@pytest.mark.parametrize("saving", SAVINGS)
@given(st.lists(st.sampled_from(WORDS), min_size=1, max_size=6).map(";".join))
def test_short_dutch_and_french_text_is_read_as_it_was_written(saving, text):
    data = SAVINGS[saving](text)
    assert data.decode(encoding_of("file", data)).removeprefix("\ufeff") == text


@pytest.mark.parametrize("saving", SAVINGS)
def test_one_accent_at_the_end_of_a_large_file_is_read(saving):
    data = SAVINGS[saving]("1;Gent\n" * 1_500_000 + "2;Liège\n")
    assert data.decode(encoding_of("file", data)).endswith("2;Liège\n")


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_head_is_never_cut_inside_a_character(saving):
    text = "Début;Unité;5 €;Chênée;l’été\n"
    data = SAVINGS[saving](text * 2)
    assert all((text * 2).startswith(decode_head(data, size)) for size in range(8, len(data), 2))


@pytest.mark.parametrize("saving", UNREADABLE)
def test_a_table_in_another_encoding_is_refused_with_the_cause(saving):
    assert CAUSE in refusal(UNREADABLE[saving]("code,name\n1,Chênée\n"))


def test_ascii_saved_as_utf_16_without_a_mark_is_refused_with_the_cause():
    with pytest.raises(Refused, match=CAUSE):
        encoding_of("file", "code,name\n1,Gent\n".encode("utf-16-le"))


def test_a_refusal_names_the_first_row_that_is_not_utf_8():
    assert refusal("code,name\n1,é\n".encode("utf-8-sig") + "2,é\n".encode("cp1252")).startswith("file, row 3: ")


def test_quotes_and_dashes_of_windows_1252_are_not_taken_for_another_code_page():
    name = "l’île – “Château” 5 € …"
    assert column(f"code;name\n1;{name}\n".encode("cp1252"), "name") == [name]


@pytest.mark.parametrize("saving", UNREADABLE)
def test_a_market_file_in_another_encoding_is_refused_whole_with_the_cause(saving):
    export = nps.read(InputFile("file", UNREADABLE[saving](CLEAN.replace("[Name];", "[Name];Chênée"))))
    assert export.refused and CAUSE in str(export.faults[-1])
    if "UTF-16" not in saving:  # without its subject a file is no MIA message, and `inspect` tells the cause
        message = read_message(InputFile("file", UNREADABLE[saving]("[SUBJECT];CLIENTSWITCH;2.0.0;\nChênée;\n")))
        assert message.refused and CAUSE in str(message.faults[-1])
