"""A source's formula and clause, for its card and for the report."""

import re

from ..basics.problems import FieldError
from ..budget import Input, Source
from ..evaluation.outcomes import Examination
from ..sources import KINDS
from ..sources.derivation import Derivation
from ..sources.kind import SourceContext
from ..sources.source import derivation
from .symbols import Run


def derivation_of(examination: Examination, item: Input, source: Source) -> Derivation | None:
    """Return how a source's u is worked out, or None while its options contradict each other."""
    context = SourceContext(KINDS[source.kind], source.fields, examination.inputs.fits, item.unit)
    try:
        return derivation(context)
    except FieldError:
        return None


def formula_runs(text: str) -> list[Run]:
    """Return an equation or a legend of a `Derivation`, with the letters after each underscore lowered."""
    pieces = re.split("_([A-Za-z]+)", text)
    return [Run(piece, lowered=place % 2 == 1) for place, piece in enumerate(pieces) if piece]
