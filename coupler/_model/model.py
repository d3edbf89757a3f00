"""A model: components in named roles, on a grid, wired and ready to run."""

import difflib
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from datetime import datetime
from typing import TYPE_CHECKING, Any

import attrs

from mallotus.coupler._assembly.assembly import SCHEMES, Assembly, lags_kept
from mallotus.coupler._assembly.conserved import Conserved, stocks_among, weights
from mallotus.coupler._assembly.description import model_view
from mallotus.coupler._assembly.doubts import doubts
from mallotus.coupler._assembly.graph import coupling_graph
from mallotus.coupler._assembly.manifest import manifest
from mallotus.coupler._assembly.swaps import swaps_in
from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import ContractError, MallotusWarning, ParameterError, suggest
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._declarations.contract import contract_of
from mallotus.coupler._declarations.parameters import grounds, provenance
from mallotus.coupler._declarations.variables import Variable
from mallotus.coupler._model.simulation import Simulation
from mallotus.coupler._runs import starting
from mallotus.coupler._runs.plan import Plan

if TYPE_CHECKING:
    import networkx as nx
    import xarray as xr

_BY_USER = "set by the user"
_is_remade = ContextVar("is_remade", default=False)  # any keyword of Model would be a role


class Model:
    """An assembly that never changes: every method that alters it returns a new one.

    Args:
        grid: Where it runs.
        step: The model step, such as `"12 h"`.
        start: When runs begin unless told otherwise.
        year_starts: The day, `"MM-DD"`, on which budgets close and the annual table gets a row.
        lagged: Inputs, as `role.port`, that get the value of the step before.
        name: What to call it in summaries and results.
        **components: A component for each role.

    Attributes:
        assembly: The wired description that the framework reads. Its contents are not public.

    Raises:
        WiringError: With every fault in how the components fit together.

    Warns:
        MallotusWarning: Of an amount that would be lost or doubled between components.
    """

    def __init__(
        self,
        grid: Grid,
        /,
        *,
        step: clock.DurationLike = "1 d",
        start: clock.DateLike = "2000-10-01",
        year_starts: str = "10-01",
        lagged: Iterable[str] = (),
        name: str = "model",
        **components: object,
    ) -> None:
        if not isinstance(grid, Grid):
            raise ParameterError(f"A model's first argument is its Grid; got {grid!r}.")
        if not components:
            raise ParameterError("A model needs components, as in Model(grid, krill=Krill()).")
        if not isinstance(name, str):
            raise ParameterError(f"A model's name is text; got {name!r}. Call the role otherwise.")
        _refuse_reserved(components)
        for role, component in components.items():
            if not role.isidentifier():
                raise ParameterError(f"{role!r} cannot name a role. Use letters, digits and '_'.")
            if isinstance(component, type):
                raise ContractError(
                    f"The role {role!r} was given a class. Write {component.__name__}()."
                )
        self.grid = grid
        self.name = name
        self.step = clock.to_seconds(step, "step")
        self.start_date = clock.to_date(clock.to_time(start))
        self.lagged = frozenset([lagged] if isinstance(lagged, str) else lagged)
        self.assembly = Assembly(
            name=name,
            grid=grid,
            step=self.step,
            year_starts=clock.Anniversary.parse(year_starts),
            lagged=self.lagged,
            components=components,
        )
        self.components = self.assembly.components
        self.schedule = tuple(self.components)
        if not _is_remade.get():
            _warn(doubts(self.assembly))

    # Altering

    def swap(self, **components: Any) -> "Model":
        """Put other components into roles; None empties a role in the same move."""
        self._require(components)
        return self.replace(**components)

    def without(self, *roles: str) -> "Model":
        """Leave roles out. Optional inputs that they served take their declared values."""
        return self.swap(**dict.fromkeys(roles))

    def add(self, **components: Any) -> "Model":
        """Fill new roles."""
        _refuse_reserved(components)
        if taken := sorted(components.keys() & self.components.keys()):
            raise ParameterError(f"The role {taken[0]!r} is filled already. Use swap to refill it.")
        return self.replace(**components)

    def set(
        self,
        values: Mapping[str, object],
        *,
        source: str | None = None,
        assumed: str | bool = False,
        fitted: str | bool = False,
    ) -> "Model":
        """Change parameters by full name, as in `{"krill.recruitment": "100 m-2 yr-1"}`.

        A component's file is set likewise, by its path. One of `source`, `assumed` and `fitted`
        says where the values come from, as in `parameter`.
        """
        given = [provenance(*ground) for ground in grounds(source, assumed, fitted)]
        if len(given) > 1 or "" in given:
            raise ParameterError(
                "Give set one of source='...', assumed= and fitted=, and call it again for values "
                "with another reason."
            )
        changes: dict[str, dict[str, object]] = {}
        for full_name, value in values.items():
            role, _, name = full_name.partition(".")
            files = contract_of(self.components[role]).files if role in self.components else {}
            if name not in files:
                if role not in self.components or name not in self._declared(role):
                    raise self._unknown(full_name)
                value = self._declared(role)[name].accept(value, full_name)
            changes.setdefault(role, {})[name] = value
        model = self.replace(
            **{role: attrs.evolve(self.components[role], **new) for role, new in changes.items()}
        )
        old, new = self.parameters, model.parameters
        changed = [name for name in values if name in new and (given or new[name] != old[name])]
        reasons = dict.fromkeys(changed, given[0] if given else _BY_USER)
        return _amended(model, reasons)

    def replace(self, grid: Grid | None = None, **changes: Any) -> "Model":
        """Give any of the constructor's arguments anew, all in one move; None empties a role."""
        arguments = {**self._arguments(), **changes}
        if "lagged" not in changes:  # a lag goes with the port it was put on
            arguments["lagged"] = lags_kept(self.lagged, arguments)
        kept = {key: value for key, value in arguments.items() if value is not None}
        model = _quietly(grid or self.grid, kept)
        if found := doubts(model.assembly):
            told = doubts(self.assembly)
            _warn([doubt for doubt in found if doubt not in told])
        old, new = self.parameters, model.parameters
        alike = {
            role for role, part in self.components.items() if type(kept.get(role)) is type(part)
        }
        reasons = {  # a reason goes with its class and value
            name: reason
            for name, reason in self.assembly.explained.items()
            if name.partition(".")[0] in alike and new[name] == old[name]
        }
        stocks = stocks_among(model.assembly.wiring.writers)
        conserved = tuple(
            each._replace(stocks=left)
            for each in self.assembly.conserved
            if (left := tuple(name for name in each.stocks if name in stocks))
        )
        return _amended(model, reasons, transport=self.transport, conserved=conserved)

    def with_transport(self, scheme: str) -> "Model":
        """Carry continua by another scheme: `"second-order"`, the default, or `"upwind"`."""
        if scheme not in SCHEMES:
            raise ParameterError(
                f"There is no transport {scheme!r}. {suggest(str(scheme), SCHEMES)}"
            )
        return _amended(self.replace(), {}, transport=scheme)

    def conserving(self, *stocks: Variable | str, apart_from: Iterable[str] = ()) -> "Model":
        """Audit the sum of some stocks in every step, with what is on its way between them.

        It may change only by the flows `apart_from`, and across the edge of the grid. Anything else
        stops the run with an `AuditError`, which names the component and the date. A flow's name
        may end in a star, as in `"eaten by *"`.
        """
        names = tuple(dict.fromkeys(s.name if isinstance(s, Variable) else s for s in stocks))
        if not names:
            raise ParameterError(
                'Name the stocks to conserve, as in conserving("nitrate", "algae").'
            )
        weights(names, self.assembly.wiring.writers)  # refuses what cannot be added up
        flows = (apart_from,) if isinstance(apart_from, str) else tuple(apart_from)
        conserved = (*self.assembly.conserved, Conserved(names, flows))
        return _amended(self.replace(), {}, conserved=conserved)

    # Inspecting

    @property
    def transport(self) -> str:
        """The scheme by which `now.drift` carries a continuum or a state."""
        return self.assembly.transport

    @property
    def parameters(self) -> dict[str, Any]:
        """Every parameter's value by full name, in its declared units."""
        return {
            f"{role}.{name}": getattr(component, name)
            for role, component in self.components.items()
            for name in self._declared(role)
        }

    @property
    def reasons(self) -> dict[str, str]:
        """Where a value comes from, for each parameter that its component's source leaves out."""
        return self.assembly.reasons

    @property
    def writers(self) -> dict[str, str]:
        """The role that gives each variable."""
        return {name: end.role for name, end in self.assembly.wiring.writers.items()}

    @property
    def year_starts(self) -> str:
        """The day, `"MM-DD"`, on which budgets close."""
        return str(self.assembly.year_starts)

    @property
    def manifest(self) -> dict[str, Any]:
        """The model as the plain values that its results record."""
        return manifest(self.assembly)

    @property
    def graph(self) -> "nx.MultiDiGraph[str]":
        """The roles, and an edge from writer to reader for each link."""
        return coupling_graph(self.assembly)

    def alternatives(self, role: str) -> dict[str, Callable[..., Any]]:
        """The installed components that could take a role's place, by name.

        Each is called to make one, with its file if it needs one, and is then renamed as the
        role's own is. `catalogue.swaps` also tells the near misses, and what each lacks.
        """
        self._require([role])
        return {swap.name: swap.make for swap in swaps_in(self.assembly, role) if not swap.lacks}

    # Running

    def start(
        self,
        date: clock.DateLike | None = None,
        *,
        until: clock.DateLike | None = None,
        seed: int = 0,
        threads: int = 1,
        audit: bool = True,
    ) -> Simulation:
        """A simulation to step by hand. With `until`, forcing that ends too soon fails at once."""
        end = None if until is None else clock.to_time(until)
        begin = clock.to_time(date or self.start_date)
        return Simulation(self, starting.start(self.assembly, begin, end, seed, threads, audit))

    def run(
        self,
        *,
        years: int | None = None,
        days: float | None = None,
        start: clock.DateLike | None = None,
        seed: int = 0,
        threads: int = 1,
        output_every: clock.DurationLike | None = None,
        audit: bool = True,
        out: str | os.PathLike[str] | None = None,
        overwrite: bool = False,
        resume: bool = False,
        progress: Callable[[datetime, float], None] | None = None,
    ) -> "xr.Dataset":
        """Run for some years or days, and return the results.

        Args:
            years: How long, in calendar years.
            days: How long, in days.
            start: The first day, if not the model's own.
            seed: Keys all random numbers.
            threads: For the kernels; it changes no result.
            output_every: Such as `"10 d"` or `"3 months"`; it changes no result. By default every
                month, or every day in a run of under 90 days.
            audit: Whether to stop at an unexplained change, a negative stock or a NaN.
            out: A folder to stream the results to, instead of keeping them in memory.
            overwrite: Whether results already in that folder may be replaced.
            resume: Whether to go on from that folder's checkpoint, if it has one.
            progress: Called after each step with the date and the share of the run done.
        """
        from mallotus.coupler._runs.running import Run  # brings in xarray, which is slow to import

        if resume and out is None:
            raise ParameterError("There is nothing to resume without a folder. Give out= too.")
        plan = Plan.of(start or self.start_date, years, days, seed, output_every)
        run = Run(self.assembly, plan, threads, audit, progress)
        return run.in_memory() if out is None else run.in_folder(out, overwrite, resume)

    def __repr__(self) -> str:
        width = max(map(len, self.components))
        head = f"{self.name}, in steps of {clock.format_duration(self.step)}, on {self.grid!r}"
        roles = (f"  {role:{width}}  {part!r}" for role, part in self.components.items())
        return "\n".join([head, *roles])

    def _repr_html_(self) -> str:
        return model_view(self.assembly)

    def __getitem__(self, name: str) -> Any:
        """A role's component, or the value of `role.parameter`. Notebooks complete the names."""
        role, dot, setting = name.partition(".")
        if not dot:
            self._require([role])
            return self.components[role]
        if name not in self._ipython_key_completions_():
            raise self._unknown(name)
        return getattr(self.components[role], setting)

    __iter__ = None  # or __getitem__ would make it look like a sequence

    def _ipython_key_completions_(self) -> list[str]:
        return [*self.components, *self.parameters]

    def __reduce__(self) -> tuple[Any, ...]:
        assembly = self.assembly
        amendments = assembly.explained, assembly.transport, assembly.conserved
        return _rebuild, (self.grid, self._arguments(), *amendments)

    def _arguments(self) -> dict[str, Any]:
        return {
            "step": f"{self.step} s",
            "start": self.start_date,
            "year_starts": self.year_starts,
            "lagged": self.lagged,
            "name": self.name,
            **self.components,
        }

    def _declared(self, role: str) -> Mapping[str, Any]:
        return contract_of(self.components[role]).parameters

    def _require(self, roles: Iterable[str]) -> None:
        for role in roles:
            if role not in self.components:
                raise ParameterError(
                    f"{self.name} has no role {role!r}. {suggest(role, self.components)}"
                )

    def _unknown(self, full_name: str) -> ParameterError:
        role = full_name.partition(".")[0]
        if role in self.components:
            contract = contract_of(self.components[role])
            own = [f"{role}.{name}" for name in (*contract.parameters, *contract.files)]
            none = f"The component in the role {role!r} has none."
            hint = suggest(full_name, own) if own else none
        elif difflib.get_close_matches(full_name, self.parameters):
            hint = suggest(full_name, self.parameters)
        else:
            hint = f"Write role.parameter; the roles are {', '.join(sorted(self.components))}."
        return ParameterError(f"There is no parameter {full_name!r}. {hint}")


def _refuse_reserved(roles: Iterable[str]) -> None:
    for role in roles:
        if role in ("grid", "step", "start", "year_starts", "lagged", "name"):
            raise ParameterError(f"{role!r} is an argument of Model. Give the role another name.")


def _warn(found: Iterable[str]) -> None:
    for doubt in found:
        warnings.warn(doubt, MallotusWarning, stacklevel=3)


def _quietly(grid: Grid, arguments: Mapping[str, Any]) -> Model:
    """A model made from another, whose doubts have been told."""
    token = _is_remade.set(True)
    try:
        return Model(grid, **arguments)
    finally:
        _is_remade.reset(token)


def _amended(model: Model, reasons: Mapping[str, str], **changes: Any) -> Model:
    """A model that has just been built, with what its constructor does not take."""
    explained = {**model.assembly.explained, **reasons}
    model.assembly = attrs.evolve(model.assembly, explained=explained, **changes)
    return model


def _rebuild(
    grid: Grid,
    arguments: dict[str, Any],
    reasons: Mapping[str, str],
    transport: str,
    conserved: tuple[Conserved, ...] = (),
) -> Model:
    return _amended(_quietly(grid, arguments), reasons, transport=transport, conserved=conserved)
