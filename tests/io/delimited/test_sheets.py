"""Small tables as people and spreadsheets write them, read through cable audit. All synthetic."""

import gzip
from pathlib import Path

import pytest

PLAIN = "name,tension [kN],design [kN]\nSüd 1,1405.5,1400\n"
HEADINGS = "name,tension,design\n"


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        *(PLAIN.replace("\n", end).encode() for end in ("\r\n", "\r", "\n\n,,\n# a remark\n")),
        PLAIN.replace(",", ";").replace(".", ",").encode(),
        PLAIN.replace(",", "\t").replace(".", ",").encode(),
        ("sep=;\n" + PLAIN.replace(",", ";")).encode(),
        '"Name", "Tension (kN)" ,DESIGN[MN],\n "Süd 1" ,"1405.5",1.400,'.encode(),
        ",name,tension [N],design\n0,Süd 1,1405.5 kN,1.4e6\n".encode(),
        "name;tension [MN];design [MN]\nSüd 1;1,4055;1,400\n".encode(),
        ("Bridge, east side\nMeasured on;2021-06-14\n\n" + PLAIN).encode(),
        "Bridge;;\nName;Tension;Design\n;kN;[MN]\nSüd 1;1405,5;1,4\n".encode("cp1252"),
        "name,tension / kN,design [kN],,\n,-,-\nSüd 1,1405.5,1400\n".encode(),
        'name,tension [kN],design\nSüd 1,"1,405.5","1 400 kN",,\n'.encode(),
        "name;tension [kN];design [kN]\nSüd 1;1.405,5;1\u00a0400\n".encode(),
        "Brücke\n".encode("cp1252") + PLAIN.encode(),
        gzip.compress(PLAIN.encode(), mtime=0),
    ],
)
def test_every_spelling_gives_the_same_cable(sm, content):
    Path("t.csv").write_bytes(content)
    (cable,) = sm.json("cable", "audit", "t.csv")["cables"]
    assert cable["name"] == "Süd 1"
    assert (cable["tension_n"], cable["design_n"]) == pytest.approx((1405.5e3, 1400e3))


@pytest.mark.parametrize(
    "text, message",
    [
        (HEADINGS, "t.csv has no rows"),
        (HEADINGS + "\n# remark\na,1\n", "t.csv:4: 2 cells under 3 headings"),
        (HEADINGS + "a,1,5,2\n", "t.csv:2: 4 cells under 3 headings; write decimals with a point"),
        ("name,tension,design,\na,1,5,2\n", 't.csv:2: "2" in column 4 has no heading'),
        ("name,Design [kN],design\na,1,1\n", "t.csv:1: columns 2 and 3 have the same heading"),
        ("Bridge\nid,pull\na,1\n", "if a title comes first, start it with #"),
        (HEADINGS + '"a\nb",1,1\n', "t.csv:2: the quote that opens cell 1 does not close"),
        (HEADINGS + "#1,1,1\nb,1,1\n", "t.csv:2: this may be a row or a remark"),
        (HEADINGS + "a,1x,1\n", 't.csv:2: column "tension": "1x" is not a force'),
        (HEADINGS + "a,nan,1\n", '"nan" is not a force'),
        (HEADINGS + "a," + "1" * 200 + ",1\n", "too long for a number"),
        (HEADINGS + 'a,"1,405",1\n', "may mark decimals or thousands"),
        ("name\ttension\tdesign\na\t1,405\t900\n", "may mark decimals or thousands"),
        ("name;tension;design\n1.1;1.405;900\n", "may mark decimals or thousands"),
        ("name;tension;design\na;1,405;900.5\n", "may mark decimals or thousands"),
        ("name;tension;design\na;14.05,5;900\n", '"14.05,5" is not a force'),
        ("name,tension [N],design\n,kN,kN\na,1,1\n", "t.csv:2: column 2 has two units"),
        ("name,tension [kips],design\na,1,1\n", 'unit, "kips", is not known'),
        ("name,tension [Hz],design\na,1,1\n", "that of another quantity"),
        ("name,tension [MN],design\na,1e308,1\n", "too large"),
        pytest.param("," * 1000 + "a\n", "1000 columns at most", id="wide"),
        pytest.param(HEADINGS + "\n" * 2**16 + "a,1\0,1\n", "NUL byte", id="damaged"),
        pytest.param(HEADINGS + "\n" * 2**24, "the limit is 16 MiB", id="large"),
    ],
)
def test_what_could_be_misread_is_refused(sm, text, message):
    Path("t.csv").write_text(text)
    sm.refuses("cable", "audit", "t.csv", saying=message)


def tension_of(sm, frequencies, length="100,0 m"):
    Path("c.ini").write_text(
        f"[cable]\nLength = {length}\nmass = 30\nfrequencies = {frequencies}\n"
    )
    return ["tension", "--cable", "c.ini", "--model", "string"]


@pytest.mark.parametrize(
    "frequencies",
    ["1.5, 3", "1.5,3", "1.5 3", "1,5; 3", "1,5 ; 3,0", "1,5, 3,0", "1,5 Hz 3,0 Hz", "1,5;\n 3"],
)
def test_every_spelling_of_a_list_gives_the_same_force(sm, frequencies):
    result = sm.json(*tension_of(sm, frequencies))
    assert [mode["frequency_hz"] for mode in result["modes"]] == [1.5, 3]
    assert result["tension_n"] == pytest.approx(4 * 30 * 100**2 * 1.5**2)
    Path("t.csv").write_text(
        f'name;length;mass;frequencies\na;100;30;"{frequencies}"'.replace("\n ", "")
    )
    (cable,) = sm.json("tension", "t.csv", "--model", "string")["cables"]
    assert cable["tension_n"] == result["tension_n"]


@pytest.mark.parametrize(
    "frequencies, length, message",
    [
        ("1,2", "100", "may mark decimals or part values"),
        ("1,04,2,08", "100.0", "may mark decimals or part values"),
        ("1.5", "1,405", "may mark decimals or thousands"),
        ("1,04", "1.405", "may mark decimals or thousands"),
    ],
)
def test_a_description_that_could_be_misread_is_refused(sm, frequencies, length, message):
    sm.refuses(*tension_of(sm, frequencies, length), saying=message)
