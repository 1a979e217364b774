"""Tables of text: every spelling gives the same field, and damage is reported with its line."""

import codecs
from pathlib import Path

import numpy as np
import pytest

import lri
from lri.extras.reading import text

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
LAYOUTS = {
    "real": ("u", "{re}"),
    "parts": ("Re|Im", "{re}|{im}"),
    "x and real": ("x|u", "{x}|{re}"),
    "x and parts": ("X|Real part|IMAG", "{x}|{re}|{im}"),
    "MATLAB": ("u", "{re}{signed}i"),
    "MATLAB's display": ("x|u", "{x}|{re} {spaced}i"),
    "NumPy": ("x [m]|psi", " ({x}+0j)| ({re}{signed}j)"),
}


def load(content, name="data.csv", **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return lri.load_data(name, **options)


def rows_of(field, pattern, digits=".16e"):
    for x, u in zip(field.grid.x, field.values, strict=True):
        signed = f"{u.imag:+{digits}}"
        parts = {"x": x, "re": u.real, "im": u.imag}
        cells = {name: f"{value:{digits}}" for name, value in parts.items()}
        yield pattern.format(**cells, signed=signed, spaced=f"{signed[0]} {signed[1:]}")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_seeded_round_trips_through_every_spelling(layout):
    rng = np.random.default_rng(list(LAYOUTS).index(layout))
    header, pattern = LAYOUTS[layout]
    for seed in range(40):
        period = rng.choice([2 * np.pi, 20, 0.5]) if "{x}" in pattern else 2 * np.pi
        field = lri.rough_data(lri.Grid(int(rng.integers(12, 40)), period), 1, seed)
        delimiter = rng.choice([",", ";", "\t", " ", ", "])
        lines = list(rows_of(field, pattern, rng.choice([".16e", ".17g", ".15f", ".16E"])))
        if "," not in delimiter and rng.random() < 0.5:
            lines = [line.replace(".", ",") for line in lines]
        if rng.random() < 0.5:
            names = header if delimiter != " " else '"' + header.replace("|", '"|"') + '"'
            lines.insert(0, rng.choice(["", "# "]) + rng.choice([names, names.upper()]))
            if rng.random() < 0.5:
                lines.insert(0, "Données de l'essai 7, 3.5 mW")
        for _ in range(rng.integers(3)):
            lines.insert(rng.integers(len(lines)), rng.choice(["", "||", "% a comment"]))
        content = rng.choice(["\n", "\r\n", "\r"]).join(lines).replace("|", delimiter)
        name = "data" + rng.choice([".csv", ".TSV", ".txt", ".Dat"])
        found = load(content.encode(rng.choice(ENCODINGS)), name)
        assert found.grid == field.grid
        expected = field.values.real if "real" in layout else field.values
        np.testing.assert_allclose(found.values, expected, atol=1e-13)


@pytest.mark.parametrize("encoding", ENCODINGS[:-1])
def test_a_file_may_begin_with_a_greek_letter(encoding):
    np.testing.assert_allclose(load("ψ\n1.5\n2.5\n0.5".encode(encoding)).values, [1.5, 2.5, 0.5])


@pytest.mark.parametrize("delimiter", [",", ";", " "])
@pytest.mark.parametrize("line", [1, 2, 9, 16])
@pytest.mark.parametrize("damage", ["oops", "NaN", "#N/A", "1.2.3", "1e999", "1|2", ""])
def test_damage_is_reported_with_its_line(delimiter, line, damage):
    rows = [row.split("|") for row in rows_of(lri.rough_data(lri.Grid(16), 1), "{x}|{re}|{im}")]
    rows[line - 1][1] = damage
    with pytest.raises(ValueError, match=rf"data.csv: line {line} has"):
        load("\n".join("|".join(row) for row in rows).replace("|", delimiter))


@pytest.mark.parametrize(
    ("content", "columns", "values"),
    [
        ("0,5\n-1,25\n3\n2,5", None, [0.5, -1.25, 3, 2.5]),
        ("1,5\n0,5\n3,5\n2,5", "u", [1.5, 0.5, 3.5, 2.5]),
        ("1,5\n0,5\n3,5\n2,5", ("Re", "Im"), [1 + 5j, 5j, 3 + 5j, 2 + 5j]),
        ("im,re\n1,5\n0,5\n3,5\n2,5", None, [5 + 1j, 5, 5 + 3j, 5 + 2j]),
        ('"1,5","2,0"\n"0,5","1,0"\n"3,5","4,0"', None, [1.5 + 2j, 0.5 + 1j, 3.5 + 4j]),
        ("1, 4, 2, 8, 5\n", None, [1, 4, 2, 8, 5]),
        (",re,im,abs\n0,3,4,5\n1,0,1,1\n2,1,0,1", None, [3 + 4j, 1j, 1]),
        ("re,im,remark\n-,-,-\n1,2\n3,1,checked\n2,4", None, [1 + 2j, 3 + 1j, 2 + 4j]),
        ("a,1.5\nb,2.5\nc,0.5", None, [1.5, 2.5, 0.5]),
        ("j,re,im\n0,3,4\n1,0,1\n2,1,0", None, [3 + 4j, 1j, 1]),
        ("Real data from the lab\n9 4\n0 1\n1 5.5", None, [9 + 4j, 1j, 1 + 5.5j]),
        ("1.0D+00\n−2.5D-01\n3", None, [1, -0.25, 3]),
        ("sep=;\n;a;b;c\n;1;2;3\n;4;5;6", ("-", "u", None), [2, 5]),
        ("p1,1.5\np2,2.5\np3,0.5", ("-", "u"), [1.5, 2.5, 0.5]),
        ("p1,1.5\np2,2.5\np3,0.5", None, [1.5, 2.5, 0.5]),
        ('"","x"\n"1",1+2i\n"2",0.5-1i\n"3",3+0i', None, [1 + 2j, 0.5 - 1j, 3]),
        (" 0.1500E+01\n 0.1000-100\n 0.2500E+01", None, [1.5, 1e-101, 2.5]),
        ("0\n1j\n(2-1j)\n(3+0j)", None, [1j, 2 - 1j, 3]),
        ("(1,2)\n(0.5,-1)\n(3,0)", None, [1 + 2j, 0.5 - 1j, 3]),
        ('"x"\n1.5,\n2.5,\n0.5,', None, [1.5, 2.5, 0.5]),
        ("0 0\n1 1\n2 0\n3 2", ("re", "im"), [0, 1 + 1j, 2, 3 + 2j]),
    ],
)
def test_small_tables(content, columns, values):
    np.testing.assert_allclose(load(content, columns=columns).values, values, atol=1e-14)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,5\n0,5\n3,5\n2,5", "decimal comma, or two.*columns="),
        ("0 1\n1 3\n2.5 2\n3 5\n4 4", "x and u, or Re and Im.*columns="),
        ("x,abs,phase\n0,1,2\n1,3,1\n2,1,1", "leaves open.*columns="),
        ("amplitude,phase\n0,1\n3,3\n2,1\n1,0", "leaves open"),
        ("x,y,u\n0,0,1\n0,1,2\n1,0,3\n1,1,4", "points of a mesh"),
        ("1 2 3 4\n" * 5, "4 columns"),
        ("1.5;2\n1,234;3", "line 1 has a decimal point, and line 2 a comma"),
        ("1\n#DIV/0!\n3", "line 2 has '#DIV/0!'"),
        ("1\n'\n3", "line 2 has an empty cell"),
        ("1\n2\n3\nend", "line 4 has 'end'"),
        ("# name: x\n1\n2\n# name: u\n3\n4", "-v7"),
        ("1.5\n(2.5)\n3", r"line 2 has '\(2.5\)'"),
        ("about 1.5\n2.5\n3", "line 1 has"),
        ("1.5,2\n2.5,3,run 4\n0.5,1", "line 2 has the length 3"),
        ("re,im\n1.5,\n2.5,\n", "column 'im' holds no numbers"),
        ("re,im\n1,5\n3\n2,7", "line 3 has an empty cell"),
        ("0,\n1,\n2,\n3,", "positions but no values"),
        ("0\t\n0.5\t\n1\t", "positions but no values"),
        ("0 abc\n1 def\n2 ghi", "positions but no values"),
        ("(0.0, 1.0)\n(0.5, 3.0)\n(1.0, 2.0)", "positions but no values"),
        ("x,signal\n0,\n1,\n2,", "positions but no values"),
        ("x\n0\n1\n2", "leaves open"),
        ("0,NaN\n1,NaN\n2,NaN", "line 1 has 'NaN'"),
        ("0 ****** 1.0\n1 ****** 2.0\n2 ****** 0.5", r"line 1 has '\*"),
        ("0,1.5 V\n1,0.5 V\n2,2.5 V", "line 1 has '1.5 V'"),
        ("0\t1/2\n1\t3/2\n2\t1/3", "line 1 has '1/2'"),
        ("0\t{1., 2.}\n1\t{3., 1.}\n2\t{2., 5.}", "line 1 has"),
        ("0,5;(1,5)\n1,0;2,5\n1,5;3,5", "one decimal mark"),
        ("0.0,1.5\n1.0,2.5\n2.0,0.5\n4.0,1.5", "x and u, or Re and Im"),
        ("".join(f"{k},{k / 4 - 1},{k % 3}\n" for k in range(8)), "or an index, x and u"),
        (",u\n0,1.5\n2,2.5\n4,0.5", "leaves open"),
        ("0,1\n0.1,0.2\n0.6,-0.1\n1.0,0.0\n0.5,0.3", "line 1 may be the header of pandas"),
        ("0\n0.1\n0.6\n1.0\n0.5", "line 1 may be the header of pandas"),
        ("|psi|^2\n1\n3\n2", "leaves open"),
        *(
            (f"x,{name}\n0,1\n1,3\n2,2", "leaves open")
            for name in [
                "|psi|^2",
                "|psi|",
                "density",
                "|ψ(x)|²",
                "abs2(u)",
                "Abs[u]^2",
                "psi**2",
                "rho",
                "I",
            ]
        ),
        ("", "no numbers"),
        (codecs.BOM_UTF8 + b"\n\n", "no numbers"),
        (b"PK\x03\x04\x14\0\0\0" + b"spreadsheet" * 20, "not a text file"),
    ],
)
def test_what_is_unclear_is_refused(content, message):
    with pytest.raises(ValueError, match=message):
        load(content)


WRITERS = {  # the header, and a row with the index k
    "Julia": ("", "{x}\t{re} {sign} {size}im"),
    "Julia, single": ("x,u", "{x}f0,{re}f0 {sign} {size}f0im"),
    "C++": ("", "{x} ({re},{im})"),
    "C++, commas": ("x,psi", "{x},({re},{im})"),
    "Fortran": ("", "  {x:.8E}   ( {re:.8f}D+00 , {im:.8E}  )"),
    "Mathematica": ("", '{x},"{re}*^0 {sign} {size}*I"'),
    "Mathematica, printed": ("", "{x}\t{re} {sign} {size} I"),
    "MATLAB": ("", "   {x:.4f} + 0.0000i   {re:.4f} {sign} {size:.4f}i"),
    "R, write.csv": ('"","x","u"', '"{k}",{x},{re}{sign}{size}i'),
    "R, write.table": ('"x" "u"', '"{k}" {x} {re}{sign}{size}i'),
    "R, a bare table": ('"V1" "V2" "V3"', '"{k}" {x} {re} {im}'),
    "R, a matrix": ('"","V1","V2","V3"', '"{k}",{x},{re},{im}'),
    "pandas, indexed by x": (",psi", "{x},({re}{sign}{size}j)"),
    "pandas, no name": (",0", "{x},({re}{sign}{size}j)"),
    "pandas, no names": (",0,1,2", "{k},{x},{re},{im}"),
    "pandas, no index": ("0,1", "({x}+0j),({re}{sign}{size}j)"),
    "a remark": ("x,u,source", "{x},{re}{sign}{size}j,run {k}"),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_what_other_programs_write(writer):
    header, pattern = WRITERS[writer]
    grid, values = lri.Grid(4, 10), [0.1 + 0.2j, 0.6 - 0.1j, -1 + 0j, 0.5 + 0.3j]
    rows = [
        pattern.format(k=k, x=x, re=u.real, im=u.imag, sign="+-"[u.imag < 0], size=abs(u.imag))
        for k, x, u in zip(range(1, 5), grid.x, values, strict=True)
    ]
    found = load("\n".join([header, *rows]))
    assert found.grid == grid
    np.testing.assert_allclose(found.values, values)


def test_a_first_sample_of_zero_is_doubted_only_if_pandas_could_have_written_it():
    assert load("0\n(0.1+0.2j)\n(0.6-0.1j)\n(1+0j)\n(0.5+0.3j)").grid.n == 4
    assert load("0\n0.7\n1\n-0.7").grid.n == load("0,1\n0.5,0.7\n1.0,0.2\n1.5,0.3").grid.n == 4
    with pytest.warns(UserWarning, match="header of pandas"):
        assert load("0\n0.7\n0.9\n-0.7").grid.n == 4


@pytest.mark.parametrize("columns", [("x",), ("re", "re"), ("u", "im"), ("abs",), 3])
def test_bad_columns(columns):
    with pytest.raises(ValueError, match="columns must name the values"):
        load("1\n2", columns=columns)


def test_a_matrix_is_a_field_on_a_grid_of_its_shape():
    matrix = np.arange(20.0).reshape(4, 5) ** 2
    np.savetxt("matrix.txt", matrix)
    np.testing.assert_allclose(
        lri.load_data("matrix.txt", lri.Grid((4, 5))).values, matrix, 0, 1e-12
    )


@pytest.mark.parametrize(
    "content", [b"1\n" * (text.MAX_LINES + 1), b"1" * (text.MAX_BYTES + 1)], ids=["rows", "bytes"]
)
def test_the_size_limit(content):
    with pytest.raises(ValueError, match="beyond the limit"):
        load(content)
