"""The charts' colours. Apart from matplotlib, so that the window can pick them before that loads."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Colours:
    """The colours of a chart, by the part that each plays."""

    paper: str = "#ffffff"
    ink: str = "#1c2228"
    faint: str = "#66707a"
    main: str = "#3f83bf"
    strong: str = "#1f3f5f"
    soft: str = "#a9cbe8"
    accent: str = "#c8620a"


LIGHT = Colours()
DARK = Colours("#202428", "#e8eaed", "#a3acb5", "#5ba3e0", "#c5def5", "#3a6488", "#f0a04b")
