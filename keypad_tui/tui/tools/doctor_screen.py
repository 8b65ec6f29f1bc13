"""The doctor on what is open. A finding's mend goes through the ordinary review."""

from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.jobs.doctor.examine import examine
from keypad_tui.jobs.doctor.finding import Diagnosis, Finding
from keypad_tui.jobs.doctor.leds import card_leds
from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import KeypadError, LinkError
from keypad_tui.tui.page import Hints
from keypad_tui.tui.review_screen import ReviewScreen, review_finish, review_step, review_undo
from keypad_tui.tui.text import BAD, FAINT, GOOD, STRONG, Line, paragraphs, wrap
from keypad_tui.tui.tools.blocks import INDENT, BlockPage
from keypad_tui.tui.tools.findings import finding_lines, heading_style
from keypad_tui.tui.tools.led_form import LedForm
from keypad_tui.tui.tools.sampling import between_samples
from keypad_tui.tui.tools.silence_screen import SilenceScreen

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench


def show_doctor(bench: "Bench") -> None:
    bench.shell.show(DoctorScreen(bench))


class DoctorScreen(BlockPage):
    heading = "Doctor"

    def __init__(self, bench: "Bench") -> None:
        super().__init__()
        self.bench = bench
        self.diagnosis: Diagnosis | None = None
        self.error = ""
        self._told: dict[str, str] = {}
        self._review: ReviewScreen | None = None
        self._examine()

    def _examine(self) -> None:
        desk, runner, told = self.bench.desk, self.bench.runner, self._told
        lost = desk.connection if desk.link_error else None
        self.diagnosis, self.error, self.index = None, "", 0

        def job() -> Diagnosis:
            if lost:
                # How it fails now decides what is worth trying first.
                lost.reconnect()
            return examine(
                desk.target,
                told,
                progress=runner.progress(lambda *_: None, lambda: self.gone),
                between_samples=between_samples(runner, lambda: self.gone),
            )

        runner.run(job, partial(setattr, self, "diagnosis"), self._failed)

    def _failed(self, error: KeypadError) -> None:
        self.error = str(error)
        bench, connection = self.bench, self.bench.desk.connection
        if connection and isinstance(error, LinkError) and bench.shell.page is self:
            self.leave()
            retry = partial(show_doctor, bench)
            bench.shell.show(
                SilenceScreen(connection.address, error, connection.profile.card, retry)
            )

    def on_screen_resume(self) -> None:
        review = self._review
        if review and review.gone:
            self._review = None
            if review.result:
                self._told = {}  # the LEDs may have changed with it
                self._examine()
                self.redraw()

    @property
    def _entries(self) -> list[Finding]:
        return [*self.diagnosis.findings, *self.diagnosis.notes] if self.diagnosis else []

    def count(self) -> int:
        return len(self._entries)

    def _mend(self, finding: Finding) -> str:
        if finding.edits:
            return ", ".join(f"{edit.name} = {edit.value}" for edit in finding.edits)
        return "Comm Update" if finding.update and self.bench.desk.target.live else ""

    def parts(self, width: int) -> tuple[list[Line], list[list[Line]], list[Line]]:
        if self.error:
            return wrap(self.error, width, BAD), [], []
        if self.diagnosis is None:
            watching = " The card's LEDs take up to seven seconds." * self._has_leds
            return wrap("Examining…" + watching * self.bench.desk.target.live, width), [], []
        blocks = [self._block(index, each, width) for index, each in enumerate(self._entries)]
        nothing = [] if blocks else [*wrap("The doctor finds nothing wrong.", width), []]
        return nothing, blocks, paragraphs(self.diagnosis.footnotes, width, FAINT)

    def _block(self, index: int, finding: Finding, width: int) -> list[Line]:
        mend = self._mend(finding)
        return [
            *self.titled(index, finding.heading, width, heading_style(finding)),
            *finding_lines(finding, width),
            *paragraphs([mend and f"Mend: {mend}"], width, GOOD, INDENT),
            [],
        ]

    def pinned(self, width: int) -> list[Line]:
        if self.diagnosis is None:
            return []
        desk, remarks = self.bench.desk, []
        if edits := desk.staging.edits:
            remarks.append(
                f"Not applied, and so not examined: {counted(len(edits), 'staged edit')}."
            )
        if isinstance(desk.target, ProjectTarget) and desk.target.project.link:
            remarks.append(f"That was the file alone. Its drive is {desk.target.project.link}.")
        style = BAD if self.diagnosis.findings else f"{STRONG} {GOOD}"
        return wrap(f"{self.diagnosis.summary}.", width, style) + paragraphs(remarks, width)

    @property
    def _has_leds(self) -> bool:
        return bool(card_leds(self.bench.desk.profile).leds)

    def hints(self) -> Hints:
        if not (self.diagnosis or self.error):
            return [("Esc", "Stop")]
        mendable = bool(self.count() and self._mend(self._entries[self.index]))
        ways_out = [("a", "Finish"), ("u", "Undo")] if self.bench.desk.pending.unfinished else []
        return [
            *ways_out,
            *[("Enter", "Review the mend")] * mendable,
            ("↑↓", "Move"),
            *[("l", "LEDs")] * self._has_leds,
            ("r", "Run again"),
            ("Esc", "Back"),
        ]

    def chosen(self) -> None:
        finding, bench = self._entries[self.index], self.bench
        if finding.edits:
            bench.desk.stage(finding.edits)
            bench.shell.show(ReviewScreen(bench))
        elif self._mend(finding):
            review_step(bench, "Comm Update", PlanOptions(force_update=True))
        self._watch_review()

    def _watch_review(self) -> None:
        if isinstance(page := self.bench.shell.page, ReviewScreen):
            self._review = page

    def _tell(self, _card: str, seen: dict[str, str]) -> None:
        self._told = seen
        self._examine()

    def pressed(self, key: str, character: str) -> None:
        idle = bool(self.diagnosis or self.error)
        if idle and key in ("r", "d"):
            self._told = {}
            self._examine()
        elif idle and key in ("a", "u") and (unfinished := self.bench.desk.pending.journal_id):
            (review_finish if key == "a" else review_undo)(self.bench, unfinished)
            self._watch_review()
        elif idle and key == "l" and self._has_leds:
            self.shell.show(LedForm(self.bench.desk.profile, self._told, self._tell))
        else:
            super().pressed(key, character)
