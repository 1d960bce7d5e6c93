import pytest

from logger.entry.typed_exchange import TypedReader
from support.logs import edition

WHERE = {
    "fo": ("fo-champ", "80m", "CW"),
    "ural": ("ural-cup", "80m", "CW"),
    "cw": ("cq-m", "20m", "CW"),
    "ssb": ("cq-m", "20m", "SSB"),
    "vhf": ("popov-vhf", "2m", "FM"),
}


def read(where, text):
    name, band, mode = WHERE[where]
    return TypedReader(edition(name).exchange, band, mode).read(text)


@pytest.mark.parametrize(
    ("where", "text", "values"),
    [
        ("fo", "12 lo66 13", "013 LO66"),
        ("fo", "12 lo66 lo67", "012 LO67"),
        ("fo", "012lo66 13lo67", "013 LO67"),
        ("fo", "599 12 lo66 599 13", "013 LO66"),
        ("fo", "59 lo66", "059 LO66"),
        ("fo", "a2n lo66", "129 LO66"),
        ("fo", "o12 lo66", "012 LO66"),
        ("fo", "no15 ttn", "009 NO15"),
        ("fo", "5nn aue lo66ab", "125 LO66"),
        ("fo", "1tt1 lo66", "1001 LO66"),
        ("fo", "t5 lo66", "005 LO66"),
        ("ural", "no1 on 2", "ON 002"),
        ("ural", "mo001", "MO 001"),
        ("cw", "45 46", " 046"),
        ("cw", "123 124", " 124"),
        ("cw", "579 12 13", "579 013"),
        ("cw", "enn atn", "599 109"),
        ("cw", "5nn012", "599 012"),
        ("cw", "59912", "599 012"),
        ("cw", "5nn12", "599 012"),
        ("ssb", "59912", "59 912"),
        ("cw", "599 599", "599 599"),
        ("cw", "0599", " 599"),
        ("cw", "599 59", "599 059"),
        ("ssb", "059", " 059"),
        ("ssb", "57", " 057"),
        ("ssb", "33 012", "33 012"),
        ("ssb", "58 59 59", "58 059"),
        ("vhf", "59 lo88cc 12", "59 012 LO88CC"),
        ("vhf", "59 lo88cc 59", "59 059 LO88CC"),
        ("vhf", "45 7 lo88cc", "45 007 LO88CC"),
        ("vhf", "45 lo88cc 46", " 046 LO88CC"),
        ("vhf", "59 55 56 lo88cc", "59 056 LO88CC"),
        ("vhf", "59 12 lo88cc 57 13 lo88cd", "57 013 LO88CD"),
        ("vhf", "59a 12 lo88cc", "59A 012 LO88CC"),
        ("vhf", "59012lo88cc", "59 012 LO88CC"),
    ],
)
def test_what_is_understood(where, text, values):
    assert read(where, text)[:5] == (tuple(values.split(" ")), (), "", "", False)


@pytest.mark.parametrize(
    ("where", "text", "number"),
    [
        ("cw", "599", "599"),
        ("cw", "5nn", "599"),
        ("cw", "579", "579"),
        ("cw", "12 599", "599"),
        ("ssb", "59", "59"),
        ("vhf", "59 lo88cc", "59"),
        ("vhf", "57 lo88cc", "57"),
    ],
)
def test_a_report_alone_is_not_the_serial(where, text, number):
    typed = read(where, text)
    assert typed.doubtful == number
    assert typed.values[edition(WHERE[where][0]).exchange.serial_at] == ""


@pytest.mark.parametrize(
    ("where", "text", "call"),
    [
        ("fo", "12 ko85 ua3aaa", "UA3AAA"),
        ("fo", "ua3aab 12 ko85 ua3aaa/p", "UA3AAA/P"),
        ("fo", "12 ko85 r9fa", "R9FA"),
        ("fo", "12 rk4w", "RK4W"),
        ("ural", "12 ko ra9a", "RA9A"),
        ("cw", "12 n2nt", "N2NT"),
        ("cw", "12 ea1aa", "EA1AA"),
        ("vhf", "12 lo88cc ra9fyy", "RA9FYY"),
    ],
)
def test_a_call_replaces_the_call(where, text, call):
    typed = read(where, text)
    assert (typed.call, "012" in typed.values, typed.rest) == (call, True, ())


@pytest.mark.parametrize(
    ("where", "text"),
    [
        ("fo", "12 no1"),
        ("fo", "12 ko8s"),
        ("fo", "12 ko855"),
        ("fo", "12 ko85 tu"),
        ("fo", "12 ko85 ko8s"),
        ("vhf", "12 lo88c"),
        ("vhf", "12 lo88cz"),
        ("vhf", "12 lo88cc lo88d"),
        ("vhf", "12 no15"),
        ("vhf", "12 no14dd n014de"),
        ("vhf", "12 no14dd no1de"),
        ("vhf", "12 n014de"),
        ("vhf", "12 no14dd ten"),
    ],
)
def test_a_slip_replaces_neither_the_serial_nor_the_call(where, text):
    typed = read(where, text)
    assert (typed.call, "012" in typed.values, typed.rest) == ("", True, (text.split()[-1].upper(),))
