"""Who takes what from whom in the 1982 model, here without its ice."""

import networkx as nx

from mallotus.coupler.graphs import Explorer
from mallotus.couplings import reed_balchen_1982

model = reed_balchen_1982().without("ice")

if __name__ == "__main__":
    explorer = Explorer(model, against=reed_balchen_1982())
    explorer.save("graph.html")  # a page that works offline
    print(explorer.links("copepods").to_string())
    print("Downstream of the temperature:", explorer.downstream("temperature"))
    print("Without the ice:", *(change.what for change in explorer.differences), sep="\n  ")

    graph = model.graph  # for networkx, with an edge from writer to reader for each link
    takers = [role for _, role, verb in graph.out_edges("adults", data="verb") if verb == "claims"]
    print("Capelin are taken by:", ", ".join(takers))
    path = nx.shortest_path(graph, "temperature", "fleet")
    print("Temperature reaches the fleet through:", " -> ".join(path))
