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
        "return x[1] & (not x[0])",
        "if (door && !key)",
        "3. (b)  F = [X' + Y]'   (5 marks)",
        "Z <= A and (not B) after 5 ns;",
    ],
)
def test_a_and_not_b(text):
    assert clean(text) == "0010"
