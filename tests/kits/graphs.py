"""A small graph with every mark, rebuilt from JSON as a report would."""

import json

import networkx as nx

from mallotus.coupler import Grid, Model, Variable, claims, component, reads, stock, writes, yearly

NAME = 'a "$sea^$" <b> \\'
LIGHT, ALGAE, SALT = Variable("light", "W m-2"), Variable("algae", "g m-2"), Variable("salt", "1")


@component
class Sun:
    every = 5
    light = writes(LIGHT, "W m-2", initial=0)


@component
class Algae:
    longest_step = 0.25
    light = reads(LIGHT, "kW m-2", over="mean")
    salt = reads(SALT, "1", default=35)
    algae = stock(ALGAE, "g m-2")


@component
class Grazers:
    light = reads(LIGHT, "W m-2", lagged=True)
    food = claims(ALGAE, "g m-2")

    @yearly("03-01")
    def wake(self, now):
        pass


def marked_graph():
    model = Model(Grid.box((2, 2)), name=NAME, sun=Sun(), node=Algae(), end=Grazers())
    stored = json.dumps(nx.node_link_data(model.graph, edges="edges"))
    return nx.node_link_graph(json.loads(stored), edges="edges")
