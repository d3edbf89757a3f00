"""A model's runners, joined along its links and started: all the state of a simulation."""

from collections.abc import Iterator

import numpy as np

from mallotus.coupler._assembly.wiring import Link
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.variables import Variable
from mallotus.coupler._stepping.links import Feed, Mailbox, Phase, Slot
from mallotus.coupler._stepping.role import Setting, Timeline
from mallotus.coupler._stepping.runner import Runner
from mallotus.coupler._stocks import settlement
from mallotus.coupler._stocks.store import Store
from mallotus.coupler.arrays import Array, read_only


class Network:
    """Runners in the order they run, and the slots, mailboxes and claimants between them."""

    def __init__(self, setting: Setting, timeline: Timeline) -> None:
        assembly = setting.assembly
        self.grid, self.timeline, self._step = assembly.grid, timeline, assembly.step
        self.runners = {role: Runner(role, setting, timeline) for role in assembly.components}
        runners = self.runners.values()
        self.slots = {p.variable.name: slot for r in runners for p, slot in r.slots.items()}
        self.stocks = {
            port.variable.name: stock
            for runner in runners
            for port, stock in runner.stocks.items()
            if isinstance(port, ports.Stock)
        }
        self.events = [(runner, event) for runner in runners for event in runner.contract.events]
        accounts = (pair for stock in self.stocks.values() for pair in stock.accounts.items())
        self.accounts = sorted(accounts, key=lambda pair: pair[1].stock)
        self.variables: dict[str, Variable] = {}
        self.absent: dict[str, list[tuple[Array, str]]] = {}  # optional inputs with no writer
        self._defaults: dict[str, Array] = {}  # the same arrays, by port
        self.mailboxes: dict[str, Mailbox] = {}
        self.sampled: list[Mailbox] = []  # those that take a start-of-step value in every step
        self.claimants: dict[Store, list[settlement.Claimant]] = {}
        self.snapshot: dict[Slot, set[str]] = {}  # what is read from it, and by which roles
        self._changing = [
            slot for slot in self.slots.values() if not getattr(slot.end.port, "constant", False)
        ]
        for link in assembly.wiring.links:
            self._join(link)
        self.claimed = [claimant for each in self.claimants.values() for claimant in each]
        self.variables |= {name: slot.end.port.variable for name, slot in self.slots.items()}
        self._start()

    def publish(self) -> None:
        """Take the start-of-step snapshot of all that is read from it."""
        for slot in self.snapshot:
            slot.published()

    def expire(self) -> None:
        """Note that the snapshot is out of date."""
        for slot in self._changing:
            slot.fresh = False

    def arrays(self) -> Iterator[tuple[str, Array]]:
        """Every array, stocks apart, that carries state from one step to the next."""
        for role, runner in self.runners.items():
            yield f"waited/{role}", runner.waited
            for slot in runner.kept:
                yield f"value/{slot.end}", slot.value
        for name, mailbox in self.mailboxes.items():
            yield f"amounts/{name}", mailbox.amounts
            yield f"weights/{name}", mailbox.weights
        for claimant in self.claimed:
            yield f"tally/{claimant.end}", claimant.tally
        for end, value in self._defaults.items():
            yield f"absent/{end}", value

    def _start(self) -> None:
        for runner in self.runners.values():
            runner.ensure_started()
        self.expire()
        for slot in self.slots.values():  # constants are worked out from the starting state
            if slot not in self._changing:
                slot.published()
        self.publish()

    def _join(self, link: Link) -> None:
        runner, port, source = self.runners[link.target.role], link.target.port, link.source
        assert isinstance(port, ports.Input)
        if isinstance(port, ports.Asks):
            runner.rules[port] = None
            if source and isinstance(source.port, ports.Answers):
                runner.rules[port] = self.runners[source.role], source.port
        elif isinstance(port, ports.Claims) and source:
            prey = self.runners[source.role].stocks[source.port]
            claimant = settlement.Claimant(link.target, self.grid, prey, source.port)
            runner.claimants[port] = claimant
            self.claimants.setdefault(prey, []).append(claimant)
        elif isinstance(port, ports.Claims):
            traits = runner.contract.traits
            runner.claimants[port] = settlement.IdleClaimant(link.target, self.grid, traits)
        elif source is None:
            value = np.full(port.variable.shape(self.grid), port.default, dtype=float)
            self.absent.setdefault(port.variable.name, []).append((value, port.units))
            self._defaults[str(link.target)] = value
            self.variables[port.variable.name] = port.variable
            runner.feeds[port] = Feed(lambda: read_only(value), port.units, port)
            runner.feeds[port].divided = isinstance(port, ports.Receives)
        else:
            runner.feeds[port] = self._feed(link, self.slots[source.port.variable.name])

    def _feed(self, link: Link, slot: Slot) -> Feed:
        runner, port = self.runners[link.target.role], link.target.port
        over = port.over if isinstance(port, ports.Reads) else "sum"
        same_step = link.timing == "same step"
        if over == "last":
            source = (lambda: slot.latest) if same_step else slot.published
            feed = Feed(source, slot.end.port.units, port)
            feed.phase = Phase.STEP if same_step else Phase.SHOW
            if slot not in self._changing:
                feed.phase = Phase.PREPARE
        else:
            feed = Mailbox(slot, port, summing=over == "sum", lagged=link.timing == "lagged")
            feed.phase = Phase.STEP if same_step else Phase.CLAIM
            self.mailboxes[str(link.target)] = feed
            (runner.late if same_step else runner.early).append(feed)
            (self.sampled if link.timing == "start of step" else slot.mailboxes).append(feed)
        feed.lag = self._step * (link.timing == "lagged")
        if link.timing == "start of step" or (over == "last" and not same_step):
            self.snapshot.setdefault(slot, set()).add(runner.name)
        return feed
