"""U over the working range: the budget worked at each level of one input, as a batch."""

from ..basics.language import N_

LABELS = {"input": N_("Input that varies"), "lower": N_("From"), "upper": N_("To"), "points": N_("Levels")}
