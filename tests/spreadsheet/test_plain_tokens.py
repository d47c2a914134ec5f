from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl.formula.tokenizer import Tokenizer

from kragten.spreadsheet.syntax import _plain_tokens

WORDS = [
    *"-+*/^&=<>(),% ",
    "<=",
    "A1",
    "$B$2:C3",
    "S!A1",
    "'a b'!A1",
    "SUM(",
    "1",
    "2.5E-07",
    "1e",
    '"a,("',
    '""',
    "TRUE",
]


@settings(max_examples=2000)
@given(st.lists(st.sampled_from(WORDS), max_size=7).map("".join))
@example('IF(A1<=-2.5E-07,SUM(S!A1,,(1+B2)),"a,(")')
def test_the_quick_tokens_are_openpyxls(text):
    if tokens := _plain_tokens(f"={text}"):
        assert list(map(repr, tokens)) == list(map(repr, Tokenizer(f"={text}").items))
