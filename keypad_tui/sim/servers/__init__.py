"""Simulated drives on real wires: a pseudo-terminal or a loopback port, never a network."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, Self

from keypad_tui.sim.drive import SimulatedDrive

_MODULES = {"rtu": "rs485", "lsbus": "rs485", "tcp": "modbus", "rtu+tcp": "modbus"}


class Place(NamedTuple):
    """Where a server should appear. Each kind of server uses the fields that apply to it."""

    host: str = "127.0.0.1"
    port: int = 0  # 0 takes any free one
    path: Path | None = None  # a symlink to keep pointing at the pseudo-terminal
    paced: bool = False  # spend the time that the real wire would


class Server(ABC):
    """Serves from its own threads, from the moment it is made until it is closed."""

    @property
    @abstractmethod
    def link(self) -> str:
        """The DRIVE that reaches the first drive now."""

    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def serve(scheme: str, *drives: SimulatedDrive, place: Place = Place()) -> Server:  # noqa: B008
    """Each bus's module has a function `start`."""
    module = import_module(f"keypad_tui.sim.servers.{_MODULES.get(scheme, scheme)}")
    server: Server = module.start(scheme, drives, place)
    return server


def model_option(drives: Sequence[SimulatedDrive]) -> str:
    """The end of a DRIVE for a model that cannot be told from the bus."""
    profile = drives[0].profile
    return "" if profile.model == profile.family else f"&model={profile.model}"
