"""How a family's keypad behaves, from its tables/keypad.toml. Every part may be missing."""

from collections.abc import Mapping
from dataclasses import dataclass

from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.profile import Profile


@dataclass(frozen=True)
class Traits:
    status_bar: str
    monitor_lines: list[str]
    changed_only: str
    setpoint: str
    monitors: Mapping[int, str]
    jobs: Mapping[str, str]
    source_letters: Mapping[str, str]
    run_fixes: Mapping[str, Mapping[str, str]]
    speed_source: str
    speed_from_setpoint: Condition
    speed_limits: list[str]

    @property
    def own_settings(self) -> list[str]:
        """The keypad's settings that this tool keeps for itself."""
        return list(filter(None, (self.status_bar, *self.monitor_lines, self.changed_only)))


def load_traits(profile: Profile) -> Traits:
    table = load_table(profile.folder, "keypad")
    run_keys = table.table("run_keys")
    traits = Traits(
        status_bar=table.get("status_bar", ""),
        monitor_lines=table.items("monitor_lines", str),
        changed_only=table.get("changed_only", ""),
        setpoint=table.get("setpoint", ""),
        monitors=table.numbered("monitors"),
        jobs=table.mapping("jobs", str),
        source_letters=table.mapping("source_letters", str),
        speed_source=run_keys.get("speed_source", ""),
        speed_from_setpoint=run_keys.condition("speed_from_setpoint"),
        speed_limits=run_keys.items("speed_limits", str),
        run_fixes={name: run_keys.mapping(name, str) for name in list(run_keys.data)},
    )
    table.finish()
    return traits
