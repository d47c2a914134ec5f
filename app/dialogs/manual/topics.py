"""Where in the manual each part of the program is explained. No other module names a page or a heading of it."""

from kragten.basics.language import language

CONTENTS = (
    "first-budget.md",
    "inicio-rapido.md",
    "typing.md",
    "sources.md",
    "calibration.md",
    "validation-data.md",
    "using-the-result.md",
    "conformity.md",
    "samples.md",
    "report.md",
    "importing.md",
    "laboratory.md",
    "reviewers.md",
    "mathematics.md",
    "limits.md",
    "installing.md",
    "command-line.md",
    "library.md",
    "file-format.md",
    "performance.md",
)
"""The chapters, in the order of the contents."""

FIRST_CHAPTERS = {"en": "first-budget.md", "es": "inicio-rapido.md"}
"""Where the reader of each language starts. All other chapters are in English."""

PAGE_TOPICS = {
    "calibration": "calibration.md",
    "conformity": "conformity.md#pass-or-fail",
    "samples": "samples.md",
    "working_range": "using-the-result.md#u-over-the-working-range",
    "checks": "using-the-result.md#can-y--u-be-trusted",
    "verification": "using-the-result.md#is-u-realistic",
    "report": "report.md#the-report",
}
"""By the key of a page, or of a part of one. The Budget page has the first chapter."""

_KINDS_BY_TOPIC = {
    "sources.md#stated-by-someone-else": (
        "standard",
        "precision",
        "expanded",
        "interval",
        "rectangular",
        "triangular",
        "u_shaped",
        "trapezoidal",
        "bounds",
        "resolution",
    ),
    "sources.md#temperature": ("temperature",),
    "sources.md#from-your-own-data": ("readings", "molar_mass"),
    "sources.md#for-the-whole-result": ("repeatability",),
    "calibration.md": ("line",),
    "validation-data.md#precision": ("groups", "duplicates", "pooled", "level", "horwitz", "effect"),
    "validation-data.md#bias": ("recovery", "comparison", "proficiency", "reference_material"),
    "validation-data.md#sampling-and-days-runs-and-replicates": ("nested", "subsampling"),
}
KIND_TOPICS = {kind: topic for topic, kinds in _KINDS_BY_TOPIC.items() for kind in kinds}
"""By the key of a kind of source."""


def first_chapter() -> str:
    """Return the chapter at which a reader of the window's language starts."""
    return FIRST_CHAPTERS.get(language(), FIRST_CHAPTERS["en"])


def page_topic(key: str) -> str:
    """Return the address of what the manual says about a page of the window."""
    return PAGE_TOPICS.get(key) or first_chapter()
