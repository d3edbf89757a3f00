from itertools import combinations
from xml.etree import ElementTree

from kits.graphs import NAME, marked_graph
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import FancyBboxPatch

from mallotus.coupler.graphs import graph_figure
from mallotus.coupler.graphs._picture import graph_image
from mallotus.couplings import reed_balchen_1982


def test_the_picture_shows_every_mark_and_names_stay_text():
    texts = set(ElementTree.fromstring(graph_image(marked_graph(), "svg")).itertext())
    assert texts >= {
        f"{NAME}, in steps of 1 d",
        "[W m-2 → kW m-2]",
        "same step, mean",
        "[W m-2] lagged",
        "[g m-2] claim",
        "4 sub-steps",
        "every 5 steps",
        "wake on 03-01",
        "no salt: 35",
    }


def test_the_same_graph_gives_the_same_file():
    assert graph_image(marked_graph(), "svg") == graph_image(marked_graph(), "svg")


def test_a_link_leaves_its_writers_row_and_ends_in_its_readers_column():
    graph = marked_graph()
    axes = graph_figure(graph).axes[0]
    places = {text.get_text(): text.get_position() for text in axes.texts}
    role_at = {places[role][0]: role for role in graph}
    drawn = [(role_at[line.get_xdata()[0]], role_at[line.get_xdata()[-1]]) for line in axes.lines]
    assert sorted(drawn) == [("node", "end"), ("sun", "end"), ("sun", "node")]


def test_in_the_whole_model_nothing_overlaps_or_is_cut_off():
    figure = graph_figure(reed_balchen_1982().without("ice").graph)
    renderer = FigureCanvasAgg(figure).get_renderer()
    axes = figure.axes[0]
    boxes = [patch for patch in axes.patches if isinstance(patch, FancyBboxPatch)]
    for artists in (axes.texts, boxes):
        extents = [artist.get_window_extent(renderer).padded(-1.5) for artist in artists]
        assert not any(a.overlaps(b) for a, b in combinations(extents, 2))
        assert all(figure.bbox.count_contains(box.corners()) == 4 for box in extents)
