import json
import shutil
import subprocess

import pytest
from kits.graphs import NAME, marked_graph

from mallotus.coupler import DataError, ParameterError
from mallotus.coupler.graphs import save_graph
from mallotus.coupler.graphs._text import dot_text, mermaid_text, schedule_text
from mallotus.couplings import reed_balchen_1982


def test_the_schedule_shows_every_mark_under_its_reader():
    lines = [" ".join(line.split()) for line in schedule_text(marked_graph()).splitlines()]
    assert lines[0] == f"{NAME}, in steps of 1 d"
    assert lines[3:] == [
        "1. end (Grazers); wake on 03-01",
        "reads light from sun [W m-2] lagged",
        "claims algae from node [g m-2] claim",
        "2. sun (Sun); every 5 steps",
        "3. node (Algae); 4 sub-steps; no salt: 35",
        "reads light from sun [W m-2 -> kW m-2] same step, mean",
    ]


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@pytest.mark.parametrize("make", [marked_graph, lambda: reed_balchen_1982().graph])
def test_graphviz_reads_back_every_link(make):
    graph = make()
    done = subprocess.run(
        ["dot", "-Tdot_json"], input=dot_text(graph).encode(), capture_output=True, check=True
    )
    read = json.loads(done.stdout)
    names = [node["name"] for node in read["objects"]]
    edges = [(names[edge["tail"]], names[edge["head"]]) for edge in read["edges"]]
    assert sorted(edges) == sorted(graph.edges())


def test_mermaid_dashes_lags_and_keeps_role_names_out_of_its_syntax():
    text = mermaid_text(marked_graph())
    assert 'role1["1. end<br/>Grazers<br/>wake on 03-01"]' in text
    assert 'role2 -.->|"light [W m-2] lagged"| role1' in text
    assert 'role3 -->|"algae [g m-2] claim"| role1' in text


@pytest.mark.parametrize(
    ("name", "opening"),
    [("g.dot", b"digraph"), ("g.mmd", b"flowchart"), ("g.PNG", b"\x89PNG"), ("g.svg", b"<?xml")],
)
def test_the_name_gives_the_format(tmp_path, name, opening):
    save_graph(marked_graph(), tmp_path / "new" / name)
    assert (tmp_path / "new" / name).read_bytes().startswith(opening)


def test_a_bad_name_or_place_is_refused(tmp_path):
    with pytest.raises(ParameterError, match=r"End its name in \.svg, \.png"):
        save_graph(marked_graph(), tmp_path / "g.gif")
    (tmp_path / "g.dot").mkdir()
    with pytest.raises(DataError, match=r"Cannot write .*g\.dot"):
        save_graph(marked_graph(), tmp_path / "g.dot")


def test_every_format_shows_a_group():
    graph = reed_balchen_1982().graph
    assert "larvae (Larvae); 2 sub-steps; in the group copepods + larvae" in schedule_text(graph)
    cluster = dot_text(graph).partition("subgraph cluster")[2].partition("}")[0]
    assert '"copepods" "larvae"' in cluster
    assert mermaid_text(graph).count("subgraph") == 1
