"""Raw data behind AVERAGE, SLOPE and INTERCEPT, offered as sources so that their scatter counts."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from ...basics.language import _
from ...basics.problems import listed
from ...budget import Line, Source
from ...budget.edits import fresh_name
from ...model.tree import Chain, Name, Node, Number, join, names_in, rewrite
from ...sources import KINDS
from ...spreadsheet.values import Traced, node_of
from .means import Nested, is_sure, nested, side_by_side
from .trace import Statistic, Tracer, reached


@dataclass
class Graph:
    """The calculation, with cells for names."""

    steps: dict[str, Node]
    root: str
    sources: dict[str, Source] = field(default_factory=dict)
    """Inputs that take their value from a source."""
    hints: dict[str, str] = field(default_factory=dict)
    """Names for what has no cell."""
    lines: list[Line] = field(default_factory=list)
    zeros: dict[str, str] = field(default_factory=dict)
    """Those of the `sources` that only add scatter to a step, with that step."""


@dataclass(frozen=True)
class Offer:
    """Raw data that the user may take as a source."""

    text: str
    keys: tuple[str, ...]
    """The statistics that it replaces."""
    members: frozenset[str]
    nested: Nested | None = None
    """For a mean of results that are worked out."""
    together: bool = False
    """It replaces nothing, and makes the readings of its `keys` simultaneous."""
    ticked: bool = True
    """Whether it is taken unless the user says otherwise."""


def _members(statistic: Statistic, is_plain: Callable[[str], bool]) -> tuple[str, ...] | None:
    """The cells of its data, if each is a number with no uncertainty of its own."""
    nodes = [x.node if isinstance(x, Traced) else None for column in statistic.columns for x in column]
    keys = [node.name for node in nodes if isinstance(node, Name) and is_plain(node.name)]
    enough = len(statistic.columns[0]) > len(statistic.columns) and len(set(statistic.columns[0])) > 1
    return tuple(keys) if len(set(keys)) == len(nodes) and enough else None


def _nested_offers(tracer: Tracer, graph: Graph, is_plain: Callable[[str], bool]) -> list[Offer]:
    """The outermost means only: the scatter between their results holds all the scatter within."""
    offers: list[Offer] = []
    for key in reversed(reached(graph.steps, [graph.root])):
        mean = tracer.statistics.get(key)
        if not mean or mean.function != "AVERAGE" or any(key in offer.members for offer in offers):
            continue
        if results := nested(tracer, graph.steps, graph.root, key, is_plain):
            text = _("The {count} means averaged in {cell} are taken as groups, with the scatter between them.")
            if not results.is_raw:
                text = _("The scatter between the {count} results averaged in {cell} is added, as a correction of 0.")
            offers.append(Offer(text.format(count=len(results.groups), cell=mean.at), (key,), results.members, results))
    return offers[::-1]


def _pairings(tracer: Tracer, means: dict[str, tuple[str, ...]]) -> list[Offer]:
    text = _("The readings averaged in {cells} were taken together, as of the same injections.")
    offers = []
    for keys, sure in side_by_side(tracer, means):
        cells = listed(dict.fromkeys(str(tracer.statistics[key].at) for key in keys))
        offers.append(Offer(text.format(cells=cells), tuple(keys), frozenset(), together=True, ticked=sure))
    return offers


_Groups = dict[tuple[bool, tuple[str, ...]], list[str]]
"""The statistics that use each set of numbers, by whether they are means and by the cells of those numbers."""


def _group_by_data(tracer: Tracer, graph: Graph, is_plain: Callable[[str], bool], skipped: set[str]) -> _Groups:
    groups: _Groups = defaultdict(list)
    for key in reached(graph.steps, [graph.root]):
        statistic = tracer.statistics.get(key)
        if not statistic or key in skipped or not is_sure(tracer, statistic):
            continue
        if members := _members(statistic, is_plain):
            groups[statistic.function == "AVERAGE", members].append(key)
    return groups


def _without_shared_data(groups: _Groups, graph: Graph) -> _Groups:
    """Drop the groups whose numbers the result uses in another way too, or one quantity would count as two."""
    while True:
        cut = {key for keys in groups.values() for key in keys}
        uses = Counter(reached({key: node for key, node in graph.steps.items() if key not in cut}, [graph.root]))
        uses.update(member for _is_mean, members in groups for member in members)
        kept = {group: keys for group, keys in groups.items() if all(uses[member] == 1 for member in group[1])}
        if len(kept) == len(groups):
            return kept
        groups = kept


def _data_offer(tracer: Tracer, keys: list[str], members: tuple[str, ...]) -> Offer:
    first = tracer.statistics[keys[0]]
    text = _("The {count} numbers averaged in {cell} are taken as repeated readings.")
    if first.function != "AVERAGE":
        text = _("The {count} points fitted in {cell} are taken as a calibration line.")
    return Offer(text.format(count=len(first.columns[0]), cell=first.at), tuple(keys), frozenset(members))


def find_offers(
    tracer: Tracer, graph: Graph, is_plain: Callable[[str], bool], has_u: Callable[[str], bool]
) -> list[Offer]:
    """Return the raw data that could become sources. Where the sheet states a u for a mean, that is used instead."""
    outer = _nested_offers(tracer, graph, is_plain)
    within = {key for offer in outer for key in offer.members}
    groups = _without_shared_data(_group_by_data(tracer, graph, is_plain, within), graph)
    offers = [offer for offer in outer if not has_u(offer.keys[0])]
    means = {}
    for (is_mean, members), keys in groups.items():
        if not any(map(has_u, keys)):
            offers.append(_data_offer(tracer, keys, members))
            if is_mean:
                means[keys[0]] = members
    return _pairings(tracer, means) + offers


def _give(graph: Graph, key: str, source: Source) -> None:
    """The step becomes an input. The result must stay a step."""
    if key == graph.root:
        graph.steps[key] = Name(f"mean {key}")
        key = f"mean {key}"
    graph.sources[key] = source
    graph.steps.pop(key, None)


def _take_nested(graph: Graph, key: str, results: Nested) -> None:
    source = Source(_(KINDS["groups"].title), "groups", values=[*map(list, results.groups)], of="mean")
    if all(len(group) == 1 for group in results.groups):
        source = Source(_(KINDS["readings"].title), "readings", values=[group[0] for group in results.groups])
    if results.is_raw:
        return _give(graph, key, source)
    # The results stay in the model, for the inputs that they share.
    zero = f"scatter {key}"
    graph.sources[zero] = source
    graph.zeros[zero] = key
    graph.hints[zero] = "d_scatter"
    graph.steps[key] = join(graph.steps[key], "+", Name(zero))


def _readings(tracer: Tracer, key: str, label: str | None) -> Source:
    values = list(tracer.statistics[key].columns[0])
    if not label:
        return Source(_(KINDS["readings"].title), "readings", values=[*map(float, values)])
    # Row by row, in whatever order the formula names them.
    values.sort(key=lambda x: tracer.cells[names_in(node_of(x))[0].name])
    return Source(_(KINDS["readings"].title), "readings", values=[*map(float, values)], simultaneous=label)


def take(offers: list[Offer], tracer: Tracer, graph: Graph, is_plain: Callable[[str], bool]) -> None:
    """Put the offers' sources in the graph, in place of the statistics that they replace."""
    labels: dict[str, str] = {}
    for offer in (offer for offer in offers if offer.together):
        labels |= dict.fromkeys(offer.keys, fresh_name(_("together"), set(labels.values())))
    replacing = (offer for offer in offers if not offer.together)
    for offer in sorted(replacing, key=lambda offer: tracer.statistics[offer.keys[0]].function != "AVERAGE"):
        first, *others = offer.keys
        columns = [[*map(float, column)] for column in tracer.statistics[first].columns]
        if offer.nested:
            _take_nested(graph, first, offer.nested)
            continue
        if len(columns) == 1:
            _give(graph, first, _readings(tracer, first, labels.get(first)))
            graph.steps.update(dict.fromkeys(others, Name(first)))
            continue
        line = Line(fresh_name(_("calibration"), (other.name for other in graph.lines)), columns[0], columns[1])
        graph.lines.append(line)
        roles = {key: tracer.statistics[key].function for key in offer.keys}
        _read_responses(graph, line, roles, lambda key: [tracer.inputs[key]] if is_plain(key) else [])
        _span(graph, line, roles)


def _line_source(line: Line, **fields: object) -> Source:
    return Source(_(KINDS["line"].title), "line", line=line.name, **fields)


def _responses(source: Source) -> object:
    """Groups, or readings that go with others, keep their own scatter."""
    return (
        source.fields["values"] if KINDS[source.kind].holds_readings and "simultaneous" not in source.fields else None
    )


def _read_responses(graph: Graph, line: Line, roles: dict[str, str], typed: Callable[[str], list[float]]) -> None:
    """(y − intercept) / slope is a sample read off the line, whose own scatter counts too (QUAM E.4)."""
    needed = [key for key in reached(graph.steps, [graph.root]) if key in graph.steps]
    uses = Counter(use.name for key in needed for use in names_in(graph.steps[key]))

    def role(node: Node) -> str | None:
        return roles.get(node.name) if isinstance(node, Name) else None

    def sample(node: Node) -> str | None:
        match node:
            case Chain(Name(key), (("-", taken),)) if role(taken) == "INTERCEPT" and uses[key] == 1:
                source = graph.sources.get(key)
                responses = typed(key) if not source else _responses(source)
                if responses:
                    graph.sources[read := f"read {key}"] = _line_source(line, responses=responses)
                    graph.hints[read] = "x_line"
                    return read
        return None

    def folded(node: Node) -> Node:
        if isinstance(node, Chain) and not node.is_sum:
            links = list(node.links)
            divisor = next((link for link in links if link[0] == "/" and role(link[1]) == "SLOPE"), None)
            for index, (op, operand) in enumerate(links if divisor else ()):
                if divisor and op == "*" and (read := sample(operand)):
                    links[index] = op, Name(read)
                    links.remove(divisor)
                    return Chain(links[0][1], tuple(links[1:])) if len(links) > 1 else links[0][1]
        return node

    graph.steps.update({key: rewrite(graph.steps[key], folded) for key in needed if key not in roles})


def _span(graph: Graph, line: Line, roles: dict[str, str]) -> None:
    """Any other use of slope or intercept: the line's heights at its two ends fix both, and share its errors."""
    ends = {f"{word} {line.name}": float(pick(line.x)) for word, pick in (("low", min), ("high", max))}
    for key, x in ends.items():
        graph.sources[key] = _line_source(line, at=x)
        graph.hints[key] = f"y_{key.split()[0]}"
    (low, x_low), (high, x_high) = ends.items()
    slope = join(join(Name(high), "-", Name(low)), "/", join(Number(x_high), "-", Number(x_low)))
    for key, function in roles.items():
        graph.steps[key] = slope if function == "SLOPE" else join(Name(low), "-", join(slope, "*", Number(x_low)))
