"""Warm and cold years, as a departure from the normal on the Kola section."""

import attrs

from mallotus.components._observations.temperatures import Temperatures
from mallotus.components._sea.hydrography import kola_anomaly
from mallotus.components.variables import TEMPERATURE_ANOMALY
from mallotus.coupler import Step, component, parameter, shows


@component
class ConstantAnomaly:
    """A sea that is always the same amount warmer, or colder, than normal."""

    anomaly: float = parameter(
        0, "delta_degC", "on the Kola section", bounds=(-3, 5), assumed="a normal year"
    )

    @shows(TEMPERATURE_ANOMALY, "delta_degC")
    def departure(self, now: Step) -> float:
        return self.anomaly


@component
class KolaAnomaly:
    """A sea that is as warm as the Kola section was at the time."""

    temperatures: Temperatures = attrs.field(validator=attrs.validators.instance_of(Temperatures))

    def start(self, now: Step) -> None:
        kola_anomaly(self.temperatures, now.end or now.date)  # too short a table fails now

    @shows(TEMPERATURE_ANOMALY, "delta_degC")
    def departure(self, now: Step) -> float:
        return kola_anomaly(self.temperatures, now.date)
