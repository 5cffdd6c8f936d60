"""Formulas as they are copied from papers, spreadsheets and courses in other languages."""

import pytest

from tests.formats.forms import clean


@pytest.mark.parametrize(
    "text",
    [
        "g = a + a*b over GF(2)",
        "g = a + a*b, in Z_2",
        r"g = a + a*b \text{ over } \mathbb{F}_2",
        "G = AB'   (Eq. 3.1)",
        "G = AB' (3.1)",
        "G = AB'   (7)",
        r"a \land \neg b \tag{2}",
        "(a ~= b) & a",
        "=IF(AND(A1,NOT(B1)),1,0)",
        "G = a UND NICHT b ODER 0",
        "G = NON (NON a OU b) ET a",
        "F(A,B) = m  (2)",
        "et & ~non",
        "=IF(AND(A2=1,B2=0),1,0)",
        "f(x,y) = 1 if x & ~y, 0 otherwise",
        "f(x,y) = 0 if x = y else x",
        "variables: A, B / minterms: 2",
        "Variables: A B / Maxterms: 0-1, 3",
        "return x[1] & (not x[0])",
        "if (door && !key)",
        "3. (b)  F = [X' + Y]'   (5 marks)",
        "Z <= A and (not B) after 5 ns;",
    ],
)
def test_a_and_not_b(text):
    assert clean(text) == "0010"


def test_neither_nor_and_a_line_of_dont_cares():
    assert clean("neither p nor q") == "1000"
    assert clean("o & neither p nor q") == "00001000"
    assert clean("inputs: a, b / minterms: 1 / don't cares: 3") == "010-"
