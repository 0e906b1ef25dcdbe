import pytest

from common.faults import BadValue
from formats.tables.addresses import Email, Phone, readable
from formats.tables.style import Style
from formats.vcard import Card, to_vcard
from tests import world


def read(kind, cell):
    style = Style(world.TODAY)
    return kind.read(cell, style), len(style.warnings)


def test_a_number_is_the_same_however_people_and_spreadsheets_write_it():
    typed = ("0470 12 34 56", "0470/12.34.56", "+32 (0)470 12 34 56", "0032 470-123456", "'+32470123456")
    as_amounts = (
        470123456,
        470123456.0,
        32470123456.0,
        "32470123456",
        "470123456,00",
        "32.470.123.456",
        '="0470123456"',
    )
    assert {read(Phone(), cell) for cell in (*typed, *as_amounts)} == {("+32470123456", 0)}
    assert read(Phone(), 32345678) == ("+3232345678", 0)  # Antwerp's 03, not the country's 32
    assert readable("+32470123456") == "+32 470 12 34 56"


def test_a_guessed_or_doubtful_number_comes_with_a_warning():
    assert read(Phone(), 31612345678) == ("+31612345678", 1)
    assert read(Phone(), 32470100000) == ("+32470100000", 1)  # 3.24701E+10, opened and saved again
    assert read(Phone(mobile=True), "02 234 56 78") == ("+3222345678", 1)
    assert read(Phone(mobile=True), "0470 12 34 5") == ("+3247012345", 1)


def test_what_cannot_be_dialled_as_it_stands_is_refused():
    damaged = ("3,24701E+10", -123894, world.TODAY, 470123456.5)  # -123894 is the sum +32-470-123456
    for cell in (*damaged, "02 234 56 78 ext 12", "0470123456 / 0470654321", "0800 FLOWERS", "1234", "+", "٠٤٧٠١٢٣٤٥٦"):
        with pytest.raises(BadValue):
            read(Phone(), cell)


def test_no_header_or_second_address_gets_into_an_e_mail_address():
    assert read(Email(), " An.O'Neil+gas@Noord.example\r\n") == ("an.o'neil+gas@noord.example", 0)
    joined = [f"a@x.example{between}b@x.example" for between in ("\n", "\r\nBcc: ", ",", ";", " ", "\x85", "\x00")]
    hidden = ('"a,b"@x.example', "A <a@x.example>", "=?utf-8?q?b=40y.example?=@x.example", "b%y.example@x.example")
    for text in (*joined, *hidden, "a@x", "a..b@x.example", "é@x.example", "a@x.example\nSubject: x"):
        with pytest.raises(BadValue):
            read(Email(), text)


def test_a_vcard_escapes_its_values_and_folds_between_characters():
    card = to_vcard([Card("Maes; An, \\ {0}\r\nEND:VCARD", title="é" * 100)])
    lines = card.split(b"\r\n")
    assert max(map(len, lines)) == 75
    assert [line.decode() for line in lines].count("END:VCARD") == 1
    unfolded = card.replace(b"\r\n ", b"").decode().split("\r\n")
    assert unfolded[:2] == ["BEGIN:VCARD", "VERSION:3.0"]
    assert unfolded[3:] == [r"FN:Maes\; An\, \\ {0}\nEND:VCARD", "TITLE:" + "é" * 100, "END:VCARD", ""]
