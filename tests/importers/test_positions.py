import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_number, parse_position, parse_positions


@pytest.mark.parametrize(
    "text",
    [
        "-77.51,169.255",
        " -77.51 ,  169.255 ",
        "-77.51 169.255",
        "-77.51\t169.255",
        "[-77.51, 169.255]",
        "(-77.51/169.255)",
        "−77.51,\u00a0169.255",
        "－７７．５１，１６９．２５５",
        "-77,51;169,255",
        "-77,51 169,255",
        "-77,51, 169,255",
        "-77,51,169,255",
        "-77.51°, 169.255°",
        "77.51S 169.255E",
        "77.51s, 169.255e",
        "77.51S169.255E",
        "S77.51 E169.255",
        "77.51S, 169.255",
        "S 77.51, E 169.255",
        "169.255E 77.51S",
        "77.51° S, 169.255° E",
        "77°30'36\"S 169°15'18\"E",
        "77° 30′ 36.0″ S, 169° 15′ 18.0″ E",
        "77º30’36”S 169º15’18”E",
        "77°30'36''S 169°15'18''E",
        "-77°30'36\" 169°15'18\"",
        "77 30 36 S 169 15 18 E",
        "-77 30 36 169 15 18",
        "-77:30:36, 169:15:18",
        "77-30-36S 169-15-18E",
        "77d30m36sS 169d15m18sE",
        "-77d30m36s 169d15m18s",
        "S77°30.6' E169°15.3'",
        "S77 30,6 E169 15,3",
        "lat: -77.51, lon: 169.255",
        "Longitude 169.255 Latitude -77.51",
    ],
)
def test_spellings_of_one_position(text):
    assert parse_position(text) == pytest.approx((-77.51, 169.255), abs=1e-9)


def test_the_sign_of_zero_degrees_is_kept():
    assert parse_position("-0 30, -0 15") == (-0.5, -0.25)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("169.255, -77.51", "swapped. Write -77.51, 169.255"),
        ("95, 190", "not a position"),
        ("46.5N 8.2S", "one axis"),
        ("46,5,8", "Cannot read"),
        ("46.5 8 1200", "Cannot read"),
        ("46.5, 8.2, 1200", "Cannot read"),
        ("-46.5N 8.2E", "Cannot read"),
        ("46°75'N 8°10'E", "Cannot read"),
        ("46.5N 8.2O", "Cannot read"),  # east in German, west in Spanish
        ("nan, nan", "Cannot read"),
        ("46.5", "Cannot read"),
        ("N46 30.5", "Cannot read"),
        ("46 30.5 N", "Cannot read"),
        ("", "Cannot read"),
    ],
)
def test_doubtful_positions_are_refused(text, said):
    with pytest.raises(InputError, match=said):
        parse_position(text)


@settings(derandomize=True, deadline=None, database=None)
@given(
    st.integers(-90 * 36000, 90 * 36000),
    st.integers(-180 * 36000, 180 * 36000),
    st.sampled_from(["{d}°{m}'{s}\"{h}", "{h} {d} {m} {s}", "{d}:{m}:{s}{h}", "{h}{d} {dm}"]),
    st.sampled_from([" ", ", ", ";"]),
    st.sampled_from(".,"),
)
def test_any_position_comes_back(lat, lon, form, separator, point):
    def spelt(tenths, letters):
        d, rest = divmod(abs(tenths), 36000)
        parts = {"d": d, "m": rest // 600, "s": rest % 600 / 10, "dm": f"{rest / 600:.6f}"}
        return form.format(**parts, h=letters[tenths < 0]).replace(".", point)

    text = spelt(lat, "NS") + separator + spelt(lon, "EW")
    assert parse_position(text) == pytest.approx((lat / 36000, lon / 36000), abs=1e-7)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12,5", 12.5),
        (" −3 ", -3),
        ("0,125", 0.125),
        ("1.500", 1.5),
        ("1 500", 1500),
        ("1,234.5", 1234.5),
        ("5.150.000,25", 5150000.25),
    ],
)
def test_numbers(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    ("text", "said"),
    [("1,500", "1500 or 1.500"), ("30 ft", "no unit"), ("nan", "not a"), ("1,2,3", "not a")],
)
def test_doubtful_numbers_are_refused(text, said):
    with pytest.raises(InputError, match=said):
        parse_number(text)


def test_a_pasted_block():
    assert parse_positions("lat lon\n46.5, 8\n\n46°30'N 8°15'E\n") == [(46.5, 8), (46.5, 8.25)]
    assert parse_positions("X,Y\n8.25,46.5") == [(46.5, 8.25)]
    with pytest.raises(InputError, match="Line 3"):
        parse_positions("46.5, 8\n\n46.5")
