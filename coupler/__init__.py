"""The framework: all that is needed to write a component and to assemble and run a model."""

from mallotus.coupler.contract import component
from mallotus.coupler.errors import (
    AuditError,
    ContractError,
    DataError,
    MallotusError,
    ParameterError,
    UnitError,
    WiringError,
)
from mallotus.coupler.grid import Grid
from mallotus.coupler.holding import held
from mallotus.coupler.members import Members
from mallotus.coupler.model import Model
from mallotus.coupler.parameters import parameter
from mallotus.coupler.ports import (
    answers,
    asks,
    carried,
    claims,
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
from mallotus.coupler.rehearsal import Rehearsal
from mallotus.coupler.simulation import Simulation
from mallotus.coupler.step import Step
from mallotus.coupler.variables import Axis, Column, Trait, Variable

__all__ = [
    "AuditError",
    "Axis",
    "Column",
    "ContractError",
    "DataError",
    "Grid",
    "MallotusError",
    "Members",
    "Model",
    "ParameterError",
    "Rehearsal",
    "Simulation",
    "Step",
    "Trait",
    "UnitError",
    "Variable",
    "WiringError",
    "answers",
    "asks",
    "carried",
    "claims",
    "component",
    "held",
    "individuals",
    "parameter",
    "prepared",
    "reads",
    "receives",
    "sends",
    "shows",
    "state",
    "stock",
    "trait",
    "writes",
    "yearly",
]
