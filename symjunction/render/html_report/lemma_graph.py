"""The lemmas under some claims, laid out by Graphviz. Each box links to its claim."""

import re
from collections.abc import Mapping, Sequence

from markupsafe import Markup
from pygraphviz import AGraph

from symjunction.support.results import Result

MAX_BOXES = 60

_FILL = {"proved": "#e3f3e6", "refuted": "#fbe4e0"}
_UNDECIDED = "#fdf3d0"


def anchor(claim_id: str) -> str:
    return f"claim:{claim_id}"


def lemma_graph(roots: Sequence[Result], results: Mapping[str, Result]) -> Markup | None:
    """The roots and, nearest first, what they rest on. None if they rest on nothing."""
    names = [root.id for root in roots if root.using][:MAX_BOXES]
    for name in names:  # it grows
        names += [x for x in results[name].using if x in results and x not in names][: MAX_BOXES - len(names)]
    if not names:
        return None
    graph = AGraph(directed=True, rankdir="LR", bgcolor="transparent", nodesep=0.12, ranksep=0.3)
    graph.node_attr.update(
        shape="box", style="rounded,filled", fontname="Helvetica", fontsize=10, height=0.28
    )
    graph.edge_attr.update(color="#8a94a0", arrowsize=0.6)
    own = {root.id for root in roots}
    for name in names:
        fill = _FILL.get(results[name].verdict, _UNDECIDED)
        # An id has only letters, digits and a few marks, none of them special to Graphviz.
        graph.add_node(name, URL=f"#{anchor(name)}", fillcolor=fill, penwidth=1.6 if name in own else 0.5)
    graph.add_edges_from((name, lemma) for name in names for lemma in results[name].using if lemma in names)
    svg: str = graph.draw(format="svg", prog="dot").decode()
    # The page holds many graphs, and Graphviz gives each the same ids.
    return Markup(re.sub(r' (id|xmlns(:xlink)?)="[^"]*"', "", svg[svg.index("<svg") :]))
