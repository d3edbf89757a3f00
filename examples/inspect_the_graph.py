"""Who takes what from whom in the 1982 model, here without its ice."""

import networkx as nx

from mallotus.coupler.graphs import save_graph, schedule_text
from mallotus.couplings import reed_balchen_1982

model = reed_balchen_1982().without("ice")

if __name__ == "__main__":
    graph = model.graph
    print(schedule_text(graph))
    save_graph(graph, "graph.svg")

    # It is an ordinary networkx graph, with an edge from writer to reader for each link.
    takers = [role for _, role, verb in graph.out_edges("adults", data="verb") if verb == "claims"]
    print("Capelin are taken by:", ", ".join(takers))
    path = nx.shortest_path(graph, "temperature", "fleet")
    print("Temperature reaches the fleet through:", " -> ".join(path))
