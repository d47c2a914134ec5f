"""Which column of a table of sources is which. Headings say most of it; order and arithmetic say the rest."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ..basics.unit_labels import is_unit
from .headings import COVERAGE, NAMING, WIDTHS, Heading, folded, heading, stacked
from .row_rule import DIVISORS, distribution_named
from .source_rows_data import Figure

_WORDS = {
    r"x ?i?|magnitude|size|amount|nominal|cuantia|(stated|quoted|raw) value": Heading("value"),
    r"c|coef+|coef+icient|coeficiente|factor c|c ?s": Heading("computed", product="sensitivity"),
    r"a|±? ?a ?i?|(stated|quoted|estimated|source|input|original) (uncertainty|limits?)|incertidumbre original"
    r"|(error )?limits? ±|error limits?|(value|valor) of .*uncertainty": Heading("uncertainty"),
    r"items?|terms?|terminos?|causes?|causas?": Heading("source"),
    r"n ?u|v|v ?eff?|ν ?eff?|deg\w* (of )?freedom.*|grados de libertad.*": Heading("dof"),
    r"d|factor": Heading("divisor", subject="guess"),
}
_TYPE = re.compile(r"(?:u )?(?:type|tipo) [ab]|u ?[ab]")
_ESTIMATE = re.compile(r"estima|nominal|measured|mean|media|promedio|average|\bx ?i?\b")
_PER_CENT = re.compile(r"%(?! ?(conf|cl))")


def _read(text: str) -> Heading:
    own = heading(text)
    if own.role and not own.subject:
        return own
    bare = folded(re.sub(r"\s*[(\[].*|\s*/.*|%", "", text))
    if _TYPE.fullmatch(bare):
        return Heading("part", text, own.unit)
    known = next((head for pattern, head in _WORDS.items() if re.fullmatch(pattern, bare)), None)
    return replace(known, unit=own.unit) if known else own


def column_heading(lines: Sequence[str]) -> Heading:
    """Of a heading on several lines: a broken phrase, a symbol under its name, a unit under both."""
    lines = [part.strip() for line in lines for part in line.splitlines() if part.strip()]
    units = [line for line in lines[1:] if is_unit(line) and line not in ("d", "k", "N")]
    words = [line for line in lines if line not in units]
    phrases = [" ".join(words[:count]) for count in range(len(words), 0, -1)]
    # A name followed by its symbol or sign, on one line: "Divisor d", "Value ± mg".
    shorter = [re.sub(r"(?:[ ,]+(?:±|\S{1,2}|\S*[(_]\S+)){1,2}$", "", phrase) for phrase in phrases[:1]]
    found = next((own for text in (*phrases, *words[1:], *shorter) if (own := _read(text)).role), Heading())
    if found.role == "part" and not _TYPE.search(folded(found.subject)):
        found = replace(found, role="u")
    last = re.search(r"[ /(\[]([^ ()\[\]]+)[)\]]?$", " ".join(words))
    trailing = last[1] if last and found.role in ("value", "computed", *WIDTHS) and is_unit(last[1]) else ""
    unit = units[0].strip("()[]") if units else found.unit or (trailing if len(trailing) > 1 else "")
    whole = " ".join(lines)
    if not unit and found.role in ("value", "computed") and not found.coverage:
        unit = "%" if _PER_CENT.search(whole) else "×" * bool(re.search(r"(?i)\brel(ativ\w+)?\b", whole))
    return replace(found, unit=unit)


def headings_of(lines: Sequence[Sequence[str]]) -> list[Heading]:
    heads = [column_heading(column) for column in zip(*lines, strict=True)]
    spanned = stacked(lines[0], lines[1] if len(lines) > 1 else ())
    for index, (own, other) in enumerate(zip(heads, spanned, strict=True)):
        if (own.role == "uncertainty" == heading(lines[0][index]).role and not other.role) or (
            other.role and own.role in ("", "uncertainty") and len(lines) > 1
        ):
            heads[index] = other
    return heads


def _most(
    rows: Sequence[Mapping[int, Figure]], column: int, expected: Callable[[int, Mapping[int, Figure]], float]
) -> float:
    """The share of rows in which `column` holds what is expected."""
    fits = []
    for index, row in enumerate(rows):
        try:
            fits.append(row[column].fits(expected(index, row), 0.01))
        except (KeyError, ZeroDivisionError):
            continue
    return sum(fits) / len(fits) if fits else 0.0


def _is_share(head: Heading, figures: Sequence[Figure]) -> bool:
    """A "contribution" that adds up to 100 %; to 200 with its total."""
    per_cent = head.unit == "%" or all(own.unit == "%" for own in figures)
    whole = sum(own.number for own in figures)
    return per_cent and any(abs(whole - own) < 2 for own in (100, 200))


def columns_of(
    heads: Mapping[int, Heading],
    titles: Mapping[int, str],
    rows: Sequence[Mapping[int, Figure]],
    words: Sequence[Mapping[int, str]],
    chosen: Sequence[int] = (),
) -> dict[str, int]:
    """`rows` and `words` are the body's numbers and texts by column. `chosen` columns are not argued with."""

    def having(*roles: str) -> list[int]:
        return [c for role in roles for c, head in heads.items() if (head.product or head.role) == role]

    def filled(*roles: str) -> list[int]:
        return [c for c in having(*roles) if any(c in row for row in rows)]

    found = {role: own[0] for role in ("distribution", "unit") if (own := having(role))}
    found |= {role: own[0] for role in ("sensitivity", "square", "dof", "n") if (own := filled(role))}
    if divisors := [c for c in filled("divisor", "k") if not heads[c].subject or c - 1 == found.get("distribution")]:
        found["divisor"] = divisors[0]
    shares = [c for c in filled("contribution") if _is_share(heads[c], [row[c] for row in rows if c in row])]
    if products := [c for c in filled("contribution") if c in chosen or c not in shares]:
        found["contribution"] = products[0]
    if names := [c for c in having("source", "description", "name", "symbol") if any(c in row for row in words)]:
        found["name"] = names[0]
        if groups := [c for c in having("symbol", "name") if c in names[1:]]:
            found["group"] = groups[0]

    def divisor(index: int) -> float:
        if (given := rows[index].get(found.get("divisor", 0))) is not None:
            return given.number
        word = words[index].get(found.get("distribution", 0), "")
        k = next((float(x[1].replace(",", ".")) for x in COVERAGE.finditer(word) if x[1]), 2.0 if "95" in word else 1.0)
        return DIVISORS.get(distribution_named(word), k)

    def c(row: Mapping[int, Figure]) -> float:
        return row[found["sensitivity"]].number

    standard, stated = sorted(filled("u", "part")), filled("U", "half_width", "sd", "resolution", "uncertainty")
    if "divisor" in found:  # the uncertainty after a divisor has been divided by it
        after = [own for own in stated if own > found["divisor"] and heads[own].role == "uncertainty"]
        if after and (len(stated) > len(after) or filled("value")):
            standard, stated = sorted(standard + after), [own for own in stated if own not in after]
    if standard and heads[stated[0] if stated else standard[0]].role == "U" and stated[0] > standard[0]:
        stated = stated[1:]
    values = filled("value")
    results = [*standard[:1], *products[:1]]
    if values and not stated and values[-1] not in chosen:
        last = values[-1]
        fit = max(
            (
                _most(rows, own, expected)
                for own in results
                for expected in (
                    lambda n, row: row[last].number / divisor(n),
                    lambda n, row: row[last].number / divisor(n) * c(row),
                )
            ),
            default=0.0,
        )
        named = len(values) == 1 and _ESTIMATE.search(folded(titles[last]))
        shaped = "divisor" in found or "distribution" in found
        if (shaped and fit >= 0.5) or (not named and ("divisor" in found or (shaped and not results))):
            stated = [values.pop()]
    if stated:
        found["width"] = stated[0]
    if values:
        found["estimate"] = values[0]
    if relative := filled("relative"):
        found["relative"] = relative[0]
    if standard:
        found["u"] = standard[0]
    late = [own for own in standard if own > found.get("sensitivity", own) and own not in chosen]
    if late and "contribution" not in found:
        if late[0] != standard[0] and heads[late[0]].role != "part":
            found["contribution"] = late[0]
        elif stated and heads[late[0]].role != "part":
            width = stated[0]
            plain = _most(rows, late[0], lambda n, row: row[width].number / divisor(n))
            if _most(rows, late[0], lambda n, row: row[width].number / divisor(n) * c(row)) >= plain:
                found["contribution"] = found.pop("u")
    if (product := found.get("contribution")) and product not in chosen and (u := found.get("u")):

        def multiplied(_index: int, row: Mapping[int, Figure]) -> float:
            return row[u].number * (c(row) if "sensitivity" in found else 1)

        squared = _most(rows, product, lambda n, row: multiplied(n, row) ** 2)
        if squared > max(0.5, _most(rows, product, multiplied)):  # a contribution to the variance
            found["square"] = found.pop("contribution")
    return found


def is_heading(heads: Sequence[Heading]) -> bool:
    roles = {head.product or head.role for head in heads} - {""}
    measures = roles & {*WIDTHS, "contribution"} or ("value" in roles and roles & {"divisor", "distribution"})
    return bool(measures) and (len(roles) > 2 or bool(roles & {*NAMING, "sensitivity", "divisor", "distribution"}))
