"""What an old workbook holds that a new one will lack. Only what is known to be harmless passes unnamed."""

import re
import zipfile
from collections.abc import Iterator
from typing import Any

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.packaging.relationship import get_dependents, get_rels_path

from ...basics.language import N_, _
from ..layout.small_numbers import is_format_for_small_numbers
from ..xlsx.exact_writer import SEAL

DROP_DOWN = N_("a drop-down list or a rule for entries")
FORMATTING = N_("formatting")
CHART = N_("a chart")
HYPERLINK = N_("a hyperlink")
PAGE_SETUP = N_("page set-up")
LINK = N_("a link to another workbook")
_LABEL = N_("a sensitivity label")
_PROPERTIES = N_("document properties")
_PICTURE = N_("a picture")
_PROTECTION = N_("protection")
_CONDITIONAL = N_("conditional formatting")
_TABLE = N_("an Excel table")
_CONTROL = N_("a control or an embedded object")

_ORDINARY_PARTS = re.compile(
    r".*/|\[Content_Types\]\.xml|(.*/)?_rels/.*\.rels|docProps/(app|core|custom|thumbnail)\.\w+"
    r"|xl/(workbook|styles|sharedStrings|calcChain|(comments/)?comments?\d*)\.xml"
    r"|xl/(theme|worksheets|printerSettings|persons|drawings)/[^/]+|xl/charts/(chart|style|colors)\d*\.xml"
)
_PARTS = {
    "docMetadata/LabelInfo": _LABEL,
    "customXml/": _PROPERTIES,
    "_xmlsignatures/": N_("a digital signature"),
    "xl/externalLinks/": LINK,
    "xl/media/": _PICTURE,
    "xl/richData/": _PICTURE,
    "xl/chart": CHART,
    "xl/tables/": _TABLE,
    "xl/pivot": N_("a pivot table"),
    "xl/threadedComments/": N_("a thread of comments"),
    "xl/revisions/": N_("tracked changes"),
    "xl/vbaProject": N_("macros"),
    "xl/metadata": N_("a formula that spills"),
    "xl/ctrlProps/": _CONTROL,
    "xl/activeX/": _CONTROL,
    "xl/embeddings/": _CONTROL,
}
_ORDINARY_IN_WORKBOOK = {
    *("fileVersion", "workbookPr", "AlternateContent", "revisionPtr", "bookViews", "sheets", "definedNames"),
    *("calcPr", "extLst"),
}
_ORDINARY_IN_SHEET = {
    *("sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetData", "sheetCalcPr", "mergeCells"),
    *("phoneticPr", "dataValidations", "hyperlinks", "printOptions", "pageMargins", "pageSetup", "headerFooter"),
    *("rowBreaks", "colBreaks", "ignoredErrors", "drawing", "legacyDrawing", "extLst", "ext PLV"),
}
"""Whoever reads the cells looks into these."""
_ELEMENTS = {
    "ext dataValidations": DROP_DOWN,
    "ext sparklineGroups": N_("a sparkline"),
    "ext conditionalFormattings": _CONDITIONAL,
    "conditionalFormatting": _CONDITIONAL,
    "autoFilter": N_("a filter"),
    "tableParts": _TABLE,
    "externalReferences": LINK,
    **dict.fromkeys(("picture", "legacyDrawingHF"), _PICTURE),
    **dict.fromkeys(("controls", "oleObjects", "AlternateContent"), _CONTROL),
    **dict.fromkeys(("sheetProtection", "protectedRanges", "workbookProtection", "fileSharing"), _PROTECTION),
}


def on_sheet(what: str, sheet: str) -> str:
    """Return the name of a loss together with its sheet."""
    return _("{what} on the sheet {sheet}").format(what=what, sheet=sheet)


def _unknown(name: str) -> str:
    return _("something that Kragten does not know, “{name}”").format(name=name)


def _tag_name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _list_small_number_styles(archive: zipfile.ZipFile) -> set[str]:
    """Return the numbers of the conditional styles that are our own formats for small numbers."""
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = enumerate(fromstring(archive.read("xl/styles.xml")).iterfind("{*}dxfs/{*}dxf"))
    codes = ((number, code) for number, style in styles for code in style.iterfind("{*}numFmt"))
    return {str(number) for number, code in codes if is_format_for_small_numbers(code.get("formatCode", ""))}


def _elements(archive: zipfile.ZipFile, part: str) -> Iterator[str]:
    """Yield the names of a part's main elements that are not empty, and those of its extensions."""
    path: list[str] = []
    our_styles = _list_small_number_styles(archive)
    with archive.open(part) as xml:
        for event, element in iterparse(xml, ("start", "end")):
            if event == "start":
                path.append(_tag_name(element))
                continue
            name = path.pop()
            if name == "cfRule" and len(path) == 2:
                if element.get("dxfId") not in our_styles:
                    yield path[-1]
            elif name == "conditionalFormatting" and len(path) == 1:
                pass  # judged by its rules
            elif len(path) == 1 and (len(element) or set(element.attrib.values()) - {"0", "false"}):
                yield name
            elif path[1:] == ["extLst", "ext"] and path[0] == "worksheet":
                yield f"ext {name}"
            element.clear()


def _lost_elements(archive: zipfile.ZipFile, part: str, ordinary: set[str]) -> Iterator[str]:
    for name in _elements(archive, part):
        if name not in ordinary:
            yield _(_ELEMENTS[name]) if name in _ELEMENTS else _unknown(name)


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Yield each sheet's name, with the name of its part in the archive."""
    links: Any = get_dependents(archive, get_rels_path("xl/workbook.xml"))  # type: ignore[no-untyped-call]
    targets = {link.id: link.target for link in links}
    for element in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        yield element.get("name"), targets[next(x for key, x in element.attrib.items() if key.endswith("}id"))]


def _lost_properties(archive: zipfile.ZipFile) -> Iterator[str]:
    if "docProps/custom.xml" in archive.namelist():
        for name in (element.get("name", "") for element in fromstring(archive.read("docProps/custom.xml"))):
            if name != SEAL:
                yield _(_LABEL if name.startswith("MSIP_Label") else _PROPERTIES)


def _lost_drawings(archive: zipfile.ZipFile, our_charts: int) -> Iterator[str]:
    names = archive.namelist()
    drawings = b"".join(archive.read(name) for name in names if re.fullmatch("xl/drawings/[^/]+", name))
    if len(re.findall(rb"<(?:\w+:)?graphicFrame[ >]", drawings)) > our_charts:
        yield _(CHART)
    if re.search(rb"<(\w+:)?pic[ >]", drawings):
        yield _(_PICTURE)
    if re.search(rb"<(\w+:)?(sp|cxnSp|contentPart)[ >]", drawings):
        yield _("a shape or a text box")
    if re.search(rb'ObjectType="(?!Note")', drawings):
        yield _(_CONTROL)


def package_losses(archive: zipfile.ZipFile, our_charts: int) -> Iterator[str]:
    """Yield, in the user's words, what an archive holds that Kragten cannot write again."""
    yield from _lost_properties(archive)
    for part in archive.namelist():
        if not _ORDINARY_PARTS.fullmatch(part):
            yield next((_(what) for start, what in _PARTS.items() if part.startswith(start)), _unknown(part))
    yield from _lost_elements(archive, "xl/workbook.xml", _ORDINARY_IN_WORKBOOK)
    yield from _lost_drawings(archive, our_charts)
    for name, part in _sheet_parts(archive):
        yield from (on_sheet(what, name) for what in _lost_elements(archive, part, _ORDINARY_IN_SHEET))


def count_comments(archive: zipfile.ZipFile) -> int:
    """Return the number of comments in the whole archive."""
    parts = (name for name in archive.namelist() if re.fullmatch(r"xl/(comments/)?comments?\d*\.xml", name))
    return sum(len(fromstring(archive.read(part)).findall("{*}commentList/{*}comment")) for part in parts)


def is_as_format_1_was_written(archive: zipfile.ZipFile) -> bool:
    """Tell whether no other program has saved a file of format 1.

    Such a file has no seal. But no spreadsheet spells a formula with its value so, and openpyxl drops the value.
    """
    sheets = (name for name in archive.namelist() if re.fullmatch("xl/worksheets/[^/]+", name))
    return any(re.search(rb' t="n"><f>[^<]*</f><v>[^<]', archive.read(name)) for name in sheets)
