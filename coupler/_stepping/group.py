"""Roles that repeat claim, settlement and step together, within one model step."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from mallotus.coupler._basics import clock
from mallotus.coupler._stepping.network import Network
from mallotus.coupler._stepping.runner import Runner
from mallotus.coupler._stocks import settlement


class Group:
    """Fast claimants and their prey. They give what they would alone, in a model of their step.

    They see each other's fresh state, and other roles as at the start of the model step. What
    others claim of them or send to them is spread evenly over the sub-steps.
    """

    def __init__(self, network: Network, roles: tuple[str, ...], pacemakers: Iterable[str]) -> None:
        self._timeline = network.timeline
        self.members = [network.runners[role] for role in roles]
        self.repeating = [runner for runner in self.members if runner.every == 1]
        self._pacemakers = [network.runners[role] for role in pacemakers]
        self.stocks = [stock for runner in self.members for stock in runner.held]
        self._prey = {s: network.claimants[s] for s in self.stocks if s in network.claimants}

        inside = {runner.name for runner in self.repeating}
        claimants = (claimant for each in self._prey.values() for claimant in each)
        self._slow = [claimant for claimant in claimants if claimant.end.role not in inside]
        for claimant in self._slow:
            claimant.is_spread = True

        boxes = [box for runner in self.repeating for box in (*runner.early, *runner.late)]
        self.mailboxes = [box for box in boxes if box.slot.end.role in roles]
        self._from_outside = [box for box in boxes if box not in self.mailboxes]
        self._sampled = [box for box in self.mailboxes if box in network.sampled]
        self._lagged = [box for box in self.mailboxes if box.lagged]

        rules = {rule[0].name for r in self.repeating for rule in r.rules.values() if rule}
        slots = [slot for runner in self.members for slot in runner.slots.values()]
        self._slots = [slot for slot in slots if not getattr(slot.end.port, "constant", False)]
        self._seen = [slot for slot in self._slots if slot in network.snapshot]
        self._seen_inside = [s for s in self._seen if network.snapshot[s] & (inside | rules)]

    def run(self, begin: int, end: int, due: Mapping[Runner, int]) -> None:
        """Cover a model step. `due` has the seconds that each slow member must cover, if any."""
        with self._set_apart(begin):
            count = max(runner.sub_steps(begin, end - begin) for runner in self._pacemakers)
            length = (end - begin) / count
            for box in self._from_outside:
                box.spread = count
            for box in self._lagged:
                box.lag = length
            for n in range(count):
                start = begin + n * length
                if n:
                    self._catch_up(start)
                self._feed(start, length, count)
                for runner in self.members:
                    if runner.every == 1:
                        runner.run(start, length)
                    elif n == count - 1 and runner in due:
                        runner.run(end - due[runner], due[runner])
                    else:
                        runner.audit(has_run=False)

    def _feed(self, start: float, length: float, count: int) -> None:
        for box in self._sampled:
            box.post(box.slot.published(), length)
        for stock in self.stocks:
            for account in stock.accounts.values():
                account.exposure += account.total * length / clock.YEAR
        for runner in self.repeating:
            if runner.takes_part_in_claims:
                runner.claim(start, length)
        for claimant in self._slow:
            claimant.ask_share(count)
        for prey, claimants in self._prey.items():
            settlement.settle(prey, claimants)

    def _catch_up(self, time: float) -> None:
        """Show the members each other as they are now."""
        self._timeline.time = round(time)
        for slot in self._slots:
            slot.fresh = False
        for slot in self._seen_inside:
            slot.published()
        for box in self._lagged:
            box.release()

    @contextmanager
    def _set_apart(self, begin: int) -> Iterator[None]:
        """Take in what others have sent; afterwards, show them the start of the step again."""
        shown = [slot.published().copy() for slot in self._seen]
        for box in self._from_outside:
            box.deliver()
            box.spread = 1
        try:
            yield
        finally:
            self._timeline.time = begin
            for slot, value in zip(self._seen, shown, strict=True):
                slot.publish(value)
            for box in self._from_outside:
                box.spread = 0
            for claimant in self._slow:
                claimant.withdraw()
