"""The framework: all that is needed to write a component and to assemble and run a model."""

from mallotus.coupler._basics.errors import (
    AuditError,
    ContractError,
    DataError,
    Interrupted,
    MallotusError,
    MallotusWarning,
    ParameterError,
    UnitError,
    WiringError,
    suggest,
)
from mallotus.coupler._basics.grid import Grid
from mallotus.coupler._basics.projection import cell_size, projected_grid
from mallotus.coupler._basics.randomness import lifelong
from mallotus.coupler._declarations.budget import Budget
from mallotus.coupler._declarations.contract import component, contract_of
from mallotus.coupler._declarations.files import from_file
from mallotus.coupler._declarations.parameters import parameter
from mallotus.coupler._declarations.ports import (
    answers,
    asks,
    carried,
    claims,
    ends_step,
    external,
    individuals,
    prepared,
    reads,
    receives,
    sends,
    shows,
    state,
    stock,
    trait,
    writes,
    yearly,
)
from mallotus.coupler._declarations.renaming import renamed
from mallotus.coupler._declarations.variables import Axis, Column, Trait, Variable
from mallotus.coupler._model.forced import forced
from mallotus.coupler._model.held import held
from mallotus.coupler._model.model import Model
from mallotus.coupler._model.simulation import Simulation
from mallotus.coupler._stepping.rehearsal import Rehearsal
from mallotus.coupler._stepping.snapshot import Snapshot
from mallotus.coupler._stepping.step import Step
from mallotus.coupler._stocks.continuum import Continuum
from mallotus.coupler._stocks.members import Members
from mallotus.coupler._stocks.population import Population

__all__ = [
    "AuditError",
    "Axis",
    "Budget",
    "Column",
    "Continuum",
    "ContractError",
    "DataError",
    "Grid",
    "Interrupted",
    "MallotusError",
    "MallotusWarning",
    "Members",
    "Model",
    "ParameterError",
    "Population",
    "Rehearsal",
    "Simulation",
    "Snapshot",
    "Step",
    "Trait",
    "UnitError",
    "Variable",
    "WiringError",
    "answers",
    "asks",
    "carried",
    "cell_size",
    "claims",
    "component",
    "contract_of",
    "ends_step",
    "external",
    "forced",
    "from_file",
    "held",
    "individuals",
    "lifelong",
    "parameter",
    "prepared",
    "projected_grid",
    "reads",
    "receives",
    "renamed",
    "sends",
    "shows",
    "state",
    "stock",
    "suggest",
    "trait",
    "writes",
    "yearly",
]
