"""The scheduler: one model step after another, the yearly events, and the closing of budgets."""

import copy
import warnings

import attrs

from mallotus.coupler._assembly.graph import pacemakers
from mallotus.coupler._assembly.manifest import differences, manifest, transport_of
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import DataError, MallotusWarning, ParameterError
from mallotus.coupler._declarations.budget import Budget
from mallotus.coupler._stepping.conservation import Balance
from mallotus.coupler._stepping.group import Group
from mallotus.coupler._stepping.network import Network
from mallotus.coupler._stepping.role import Setting, Timeline
from mallotus.coupler._stepping.runner import Runner
from mallotus.coupler._stepping.snapshot import Snapshot
from mallotus.coupler._stocks import settlement
from mallotus.coupler.arrays import Array


class Scheduler:
    """An assembly under way. Times are seconds since 1970."""

    def __init__(self, setting: Setting, timeline: Timeline) -> None:
        self.assembly, self._setting = setting.assembly, setting
        self._take(Network(setting, timeline))
        self._closed: list[Budget] = []
        self._plan_events()

    @property
    def time(self) -> int:
        """The present."""
        return self.network.timeline.time

    @property
    def ended(self) -> str | None:
        """Why a component ended the run in the latest step, if one did."""
        return self.network.timeline.ended

    @property
    def year_is_new(self) -> bool:
        """Whether the present moment is the turn of the ledger year."""
        return self.assembly.year_starts.after(self.time - 1) == self.time

    def step(self, longest: int | None = None) -> None:
        """Take one model step, of at most `longest` seconds."""
        network, begin = self.network, self.time
        network.timeline.ended = None
        self.audit_changes()
        opening = [balance.read(year_is_new=self.year_is_new) for balance in self._balances]
        self._begin_day()
        length = min(self.assembly.step, int(longest or self.assembly.step))
        end = min(begin + length, *self._next.values())
        network.publish()
        for mailbox in self._sampled:
            mailbox.post(mailbox.slot.published(), end - begin)
        for mailbox in network.mailboxes.values():
            if mailbox.lagged:
                mailbox.release()
        for account in self._accounts:
            account.exposure += account.total * (end - begin) / clock.YEAR

        due = {
            runner: seconds
            for runner in network.runners.values()
            if (seconds := end - begin if runner.every == 1 else self._wait(runner, begin, end))
        }
        for runner in self._claiming:
            if runner in due:
                runner.claim(end - due[runner], due[runner])
        for prey, claimants in self._prey.items():
            settlement.settle(prey, claimants)
        for turn in self._turns:
            if isinstance(turn, Group):
                turn.run(begin, end, due)
            elif turn in due:
                turn.run(end - due[turn], due[turn])
        if len(due) < len(network.runners):  # the stocks of slow components may have been eaten
            for runner in network.runners.values():
                runner.audit(has_run=False)
        for balance, before in zip(self._balances, opening, strict=True):
            balance.check(before, begin)

        network.timeline.time = end
        network.expire()
        if end == self._next[self.assembly.year_starts]:
            self._closed += self._budgets_so_far(clock.to_date(end).year)
            for _, account in network.accounts:
                account.open()

    def budgets(self) -> list[Budget]:
        """Every stock's budget for each ledger year, the present one included if it has begun."""
        self.audit_changes()
        begun = not self.year_is_new or any(a.flows for _, a in self.network.accounts)
        year = clock.to_date(self.assembly.year_starts.after(self.time)).year
        return self._closed + (self._budgets_so_far(year) if begun else [])

    def save(self) -> Snapshot:
        """A copy of all that is needed to go on from here, bit for bit."""
        self.audit_changes()
        network = self.network
        arrays = {name: array.copy() for name, array in network.arrays()}
        for name, stock in network.stocks.items():
            arrays |= {f"stock/{name}/{part}": array for part, array in stock.save().items()}
        outside = {
            n: runner.save_external(thing) for n, (runner, thing) in network.externals.items()
        }
        for name, parts in outside.items():
            arrays |= {f"external/{name}/{part}": array for part, array in (parts or {}).items()}
        facts = {
            "model": manifest(self.assembly),
            **{
                name: getattr(network.timeline, name) for name in ("start", "time", "seed", "ended")
            },
            "accounts": {account.stock: account.save() for _, account in network.accounts},
            "budgets": [attrs.asdict(budget) for budget in self._closed],
        }
        if outside:
            facts["external"] = {n: sorted(p) for n, p in outside.items() if p is not None}
        return Snapshot(facts, arrays)

    def restore(self, snapshot: Snapshot, *, same_parameters: bool = True) -> None:
        """Go on from a snapshot of this assembly."""
        facts, network = snapshot.facts, self.network
        if lacking := sorted({"model", "start", "time", "seed", "accounts", "budgets"} - {*facts}):
            raise DataError(
                f"The saved state is damaged, or none of a model: it lacks {lacking[0]!r}."
            )
        assembly = self._setting.assembly
        if same_parameters and (scheme := transport_of(facts["model"])) != assembly.transport:
            assembly = attrs.evolve(assembly, transport=scheme)
        described = manifest(assembly)
        if found := differences(facts["model"], described, same_parameters):
            raise DataError(f"The saved state is of another assembly: {'; '.join(found)}.")
        _check_whole(snapshot, network)
        if not described["transport"]:  # it has nothing to carry
            assembly = self.assembly
        elif assembly.transport != self._setting.assembly.transport:
            note = f"The saved state goes on with the {assembly.transport} transport that made it."
            warnings.warn(note, MallotusWarning, stacklevel=3)
        start, seed, timeline = facts["start"], facts["seed"], network.timeline
        another_scheme = assembly.transport != self.assembly.transport
        if (start, seed) != (timeline.start, timeline.seed) or another_scheme:
            setting = attrs.evolve(self._setting, assembly=assembly)  # with other constants
            network = Network(setting, Timeline(start, start, seed, timeline.end))
        self.assembly = assembly
        self._take(network)
        network.timeline.time, network.timeline.ended = facts["time"], facts.get("ended")
        for name, array in network.arrays():
            array[...] = snapshot.arrays.get(name, array)  # a port may be newer than the snapshot
        for claimant in network.claimed:  # a step that failed may have left claims unsettled
            claimant.clear()
        for name, stock in network.stocks.items():
            stock.restore(_under(f"stock/{name}/", snapshot))
        for name, (runner, thing) in network.externals.items():
            runner.restore_external(thing, _under(f"external/{name}/", snapshot))
        for _, account in network.accounts:
            account.restore(facts["accounts"][account.stock])
        self._closed = [Budget(**budget) for budget in copy.deepcopy(facts["budgets"])]
        self._plan_events()
        network.expire()

    # The parts of a step

    def _take(self, network: Network) -> None:
        """Share a network out between the groups and the model step."""
        self.network, assembly = network, self.assembly
        conserved = assembly.conserved if self._setting.audit else ()
        self._balances = [Balance(each, assembly.wiring, network) for each in conserved]
        groups = [Group(network, g, pacemakers(assembly, g)) for g in assembly.wiring.groups]
        group_of = {runner: group for group in groups for runner in group.members}
        runners = network.runners.values()
        self._turns = list(dict.fromkeys(group_of.get(runner, runner) for runner in runners))
        theirs = {part for g in groups for part in (*g.repeating, *g.stocks, *g.mailboxes)}
        stocks = [stock for stock in network.stocks.values() if stock not in theirs]
        self._accounts = [account for stock in stocks for account in stock.accounts.values()]
        self._prey = {s: claimants for s, claimants in network.claimants.items() if s not in theirs}
        self._claiming = [r for r in runners if r.takes_part_in_claims and r not in theirs]
        self._sampled = [mailbox for mailbox in network.sampled if mailbox not in theirs]

    def _plan_events(self) -> None:
        days = [day for runner in self.network.runners.values() for day in runner.days]
        self._next = {day: day.after(self.time - 1) for day in [*days, self.assembly.year_starts]}

    def _begin_day(self) -> None:
        """Fire the events that fall on the present moment, all from one snapshot."""
        if self.time not in self._next.values():
            return
        network = self.network
        if self.year_is_new:
            for claimant in network.claimed:
                claimant.tally[:] = 0
            for slots in network.senders.values():
                for slot in slots:
                    slot.value[...] = 0
        network.publish()
        for runner, event in network.events:
            if self._next[event.day] == self.time:
                runner.fire(event)
        network.expire()
        self._next = {day: day.after(self.time) for day in self._next}

    def _wait(self, runner: Runner, begin: int, end: int) -> int:
        """Count a step for a slow component; return the seconds it must cover now, or 0."""
        runner.waited += (1, end - begin)
        own_event = any(self._next[day] == end for day in runner.days)
        if runner.waited[0] < runner.every and not own_event:
            return 0
        seconds = int(runner.waited[1])
        runner.waited[:] = 0
        return seconds

    def audit_changes(self) -> None:
        """Check what was done to stocks between steps."""
        for stock in self.network.stocks.values():
            if stock.touched:
                self.network.expire()
                if problem := stock.audit():
                    raise ParameterError(f"A change from outside the model {problem}.")

    def _budgets_so_far(self, year: int) -> list[Budget]:
        accounts = self.network.accounts
        return [a.budget(year) for port, a in accounts if getattr(port, "budgeted", True)]


def _under(prefix: str, snapshot: Snapshot) -> dict[str, Array]:
    arrays = snapshot.arrays.items()
    return {key.removeprefix(prefix): array for key, array in arrays if key.startswith(prefix)}


def _check_whole(snapshot: Snapshot, network: Network) -> None:
    """Refuse a snapshot without an array that its own model had, or with one of another shape."""
    roles = snapshot.facts["model"]["roles"]
    had = {*roles} | {f"{role}.{port[0]}" for role, its in roles.items() for port in its["ports"]}
    shapes: dict[str, tuple[int, ...] | None] = {
        name: array.shape
        for name, array in network.arrays()
        if name in snapshot.arrays or name.partition("/")[2] in had
    }
    shapes |= {f"stock/{n}/{part}": None for n, s in network.stocks.items() for part in s.parts}
    for name, (runner, thing) in network.externals.items():
        parts = snapshot.facts.get("external", {}).get(name)
        if parts is None or thing.restorer is None:
            raise DataError(
                f"Cannot go on from a saved state, because {name} ({runner.contract.name}) has a "
                "state of its own that is not saved. Repeat the run from its start, or give the "
                "component a way to save it."
            )
        shapes |= {f"external/{name}/{part}": None for part in parts}
    for name, shape in shapes.items():
        if name not in snapshot.arrays or shape not in (None, snapshot.arrays[name].shape):
            raise DataError(
                f"The saved state is damaged: it lacks {name!r}, or has it in another shape. If it "
                "is a run's checkpoint, remove it, and --resume will repeat the run from its start."
            )
