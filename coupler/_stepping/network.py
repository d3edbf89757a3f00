"""A model's runners, joined along its links and started: all the state of a simulation."""

from collections.abc import Iterator

import numpy as np

from mallotus.coupler._assembly.sharing import flow_of, share_of
from mallotus.coupler._assembly.wiring import Link, wanted_by
from mallotus.coupler._basics import units
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.substances import units_for
from mallotus.coupler._declarations.variables import Variable
from mallotus.coupler._stepping.links import Confluence, Feed, Mailbox, Phase, Slot
from mallotus.coupler._stepping.role import Setting, Timeline
from mallotus.coupler._stepping.runner import Runner
from mallotus.coupler._stocks import settlement
from mallotus.coupler._stocks.diet import Diet
from mallotus.coupler._stocks.store import Store
from mallotus.coupler.arrays import Array, read_only


class Network:
    """Runners in the order they run, and the slots, mailboxes and claimants between them."""

    def __init__(self, setting: Setting, timeline: Timeline) -> None:
        assembly = setting.assembly
        self.grid, self.timeline, self._assembly = assembly.grid, timeline, assembly
        self.runners = {role: Runner(role, setting, timeline) for role in assembly.components}
        runners = self.runners.values()
        every = [slot for runner in runners for slot in runner.slots.values()]
        self.slots = {slot.end.port.variable.name: slot for slot in every}
        self.senders: dict[str, list[Slot]] = {}  # of each variable, in the order of their roles
        for slot in sorted(every, key=lambda slot: slot.end.role):
            if isinstance(slot.end.port, ports.Sends):
                self.senders.setdefault(slot.end.port.variable.name, []).append(slot)
        self.stocks = {
            port.variable.name: stock
            for runner in runners
            for port, stock in runner.stocks.items()
            if isinstance(port, ports.Stock)
        }
        self.events = [(runner, event) for runner in runners for event in runner.contract.events]
        self.externals = {
            f"{runner.name}.{thing.name}": (runner, thing)
            for runner in runners
            for thing in runner.contract.declared(ports.External)
        }
        accounts = (pair for stock in self.stocks.values() for pair in stock.accounts.items())
        self.accounts = sorted(accounts, key=lambda pair: pair[1].stock)
        self.variables: dict[str, Variable] = {}
        self.absent: dict[str, list[tuple[Array, str]]] = {}  # optional inputs with no writer
        self._defaults: dict[str, Array] = {}  # the same arrays, by port
        self.mailboxes: dict[str, Mailbox] = {}
        self.sampled: list[Mailbox] = []  # those that take a start-of-step value in every step
        self.claimants: dict[Store, list[settlement.Claimant]] = {}
        self.snapshot: dict[Slot, set[str]] = {}  # what is read from it, and by which roles
        self._changing = [slot for slot in every if not getattr(slot.end.port, "constant", False)]
        feeds: dict[tuple[Runner, ports.Port], list[Feed]] = {}
        for link in assembly.wiring.links:
            if feed := self._join(link):
                lead = getattr(link.target.port, "joins", None) or link.target.port
                feeds.setdefault((self.runners[link.target.role], lead), []).append(feed)
        for (runner, port), (first, *more) in feeds.items():
            runner.feeds[port] = Confluence([first, *more]) if more else first
        for runner in runners:
            runner.diets = dict(_diets(runner))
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

    def _join(self, link: Link) -> Feed | None:
        runner, port, source = self.runners[link.target.role], link.target.port, link.source
        assert isinstance(port, ports.Input)
        if isinstance(port, ports.Asks):
            runner.rules[port] = None
            if source and isinstance(source.port, ports.Answers):
                runner.rules[port] = self.runners[source.role], source.port
        elif isinstance(port, ports.Claims) and source:
            prey = self.runners[source.role].stocks[source.port]
            flow = flow_of(link, self._assembly)
            claimant = settlement.Claimant(link.target, self.grid, prey, source.port, flow)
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
            feed = Feed(lambda: read_only(value), units.Conversion())
            feed.divided = isinstance(port, ports.Receives)
            return feed
        else:
            return self._feed(link, self.runners[source.role].slots[source.port])
        return None

    def _feed(self, link: Link, slot: Slot) -> Feed:
        runner, port, assembly = self.runners[link.target.role], link.target.port, self._assembly
        over = port.over if isinstance(port, ports.Reads) else "sum"
        same_step, share = link.timing == "same step", share_of(link, assembly)
        given_in = units_for(slot.end.port, wanted_by(port, assembly.wiring.writers))
        convert = units.Conversion(*(share * n for n in units.conversion(given_in, port.units)))
        if over == "last":
            feed = Feed((lambda: slot.latest) if same_step else slot.published, convert)
            feed.phase = Phase.STEP if same_step else Phase.SHOW
            if slot not in self._changing:
                feed.phase = Phase.PREPARE
        else:
            feed = Mailbox(slot, convert, summing=over == "sum", lagged=link.timing == "lagged")
            feed.phase = Phase.STEP if same_step else Phase.CLAIM
            feed.reader, feed.share = runner.name, share
            name = str(link.target)  # in checkpoints, where a second sender's is told apart
            self.mailboxes[f"{name}.{slot.end}" if name in self.mailboxes else name] = feed
            (runner.late if same_step else runner.early).append(feed)
            (self.sampled if link.timing == "start of step" else slot.mailboxes).append(feed)
        feed.lag = assembly.step * (link.timing == "lagged")
        if link.timing == "start of step" or (over == "last" and not same_step):
            self.snapshot.setdefault(slot, set()).add(runner.name)
        return feed


def _diets(runner: Runner) -> Iterator[tuple[ports.Port, Diet]]:
    """Its claims on lists of prey or by its own classes, if any of their prey is there."""
    claims = runner.contract.declared(ports.Claims)
    for lead in (port for port in claims if not port.joins and (port.also or port.by)):
        listed = [runner.claimants[port] for port in claims if lead in (port, port.joins)]
        there = [
            (n, each) for n, each in enumerate(listed) if isinstance(each, settlement.Claimant)
        ]
        if there:
            yield lead, Diet(there, [need for need in runner.contract.traits if need.of is lead])
