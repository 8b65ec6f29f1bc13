"""The doctor on what is open. A finding's fix goes through the ordinary review."""

from functools import partial
from typing import ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual.binding import Binding, BindingType

from keypad_tui.jobs.doctor.examine import examine
from keypad_tui.jobs.doctor.finding import Diagnosis, Finding
from keypad_tui.jobs.doctor.leds import card_leds
from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import KeypadError, LinkError
from keypad_tui.tui.screens.common.list_page import ListPage
from keypad_tui.tui.screens.doctor.findings import cause_and_fix, kind_text
from keypad_tui.tui.screens.doctor.led_form import LedForm
from keypad_tui.tui.screens.doctor.no_answer import NoAnswerScreen
from keypad_tui.tui.screens.doctor.sampling import between_samples
from keypad_tui.tui.screens.review.screen import (
    ReviewScreen,
    review_finish,
    review_staged,
    review_step,
    review_undo,
)
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.details import paragraphs
from keypad_tui.tui.widgets.table import Column
from keypad_tui.tui.widgets.text import BAD, FAINT, GOOD, STRONG, lines, plain, plain_line

_COLUMNS = (Column("", 7), Column("", grows=True), Column("", 1))


def show_doctor(session: DriveSession) -> None:
    session.host.show(DoctorScreen(session))


class DoctorScreen(ListPage):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Review the fix", priority=True),
        Binding("a", "finish", "Finish"),
        Binding("u", "undo", "Undo"),
        Binding("l", "ask_leds", "LEDs"),
        Binding("r,d", "examine", "Run again"),
    ]
    heading = "Doctor"

    def __init__(self, session: DriveSession) -> None:
        super().__init__(session.host)
        self.session = session
        self.diagnosis: Diagnosis | None = None
        self.error = ""
        self.add_class("-side-by-side")
        self.table.show_header = False
        self._has_leds = bool(card_leds(session.data.profile).leds)
        self._review: ReviewScreen | None = None
        self._examine({})

    def _examine(self, leds: dict[str, str]) -> None:
        data, poller = self.session.data, self.session.poller
        lost = data.connection if data.values.link_error else None
        self.diagnosis, self.error, self._named_leds = None, "", leds

        def job() -> Diagnosis:
            if lost:
                # How it fails now decides what is worth trying first.
                lost.reconnect()
            return examine(
                data.target,
                leds,
                progress=poller.progress(lambda *_: None, lambda: self.closed),
                between_samples=between_samples(poller, lambda: self.closed),
            )

        poller.run(job, self._examined, self._failed)

    def _examined(self, diagnosis: Diagnosis) -> None:
        self.diagnosis = diagnosis

    def _failed(self, error: KeypadError) -> None:
        self.error = str(error)
        host, connection = self.host, self.session.data.connection
        if connection and isinstance(error, LinkError) and host.top is self and not self.closed:
            self.close()
            card, retry = connection.profile.card, partial(show_doctor, self.session)
            host.show(NoAnswerScreen(host, connection.address, error, card, retry))

    def on_screen_resume(self) -> None:
        if (screen := self._review) and screen.closed and self.host.top is self:
            self._review = None
            if screen.review.result:
                self._examine({})  # the LEDs may have changed with it

    @property
    def _findings(self) -> list[Finding]:
        return self.diagnosis.findings_then_notes if self.diagnosis else []

    @property
    def _selected(self) -> Finding | None:
        findings, row = self._findings, self.table.cursor_row
        return findings[row] if 0 <= row < len(findings) else None

    def _fix_text(self, finding: Finding) -> str:
        if finding.edits:
            return ", ".join(f"{edit.name} = {edit.value}" for edit in finding.edits)
        return "Comm Update" if finding.update and self.session.data.target.live else ""

    def update_body(self) -> None:
        rows = [
            (kind_text(each), each.title, plain_line(each.evidence.mark, FAINT))
            for each in self._findings
        ]
        self.table.show(_COLUMNS, rows)
        if finding := self._selected:
            self.details.show(finding, finding.kind, partial(self._explained, finding))
        else:
            text = self._state_text()
            self.details.show(text, "", text.copy)
        self.summary.show(self._summary_text())

    def _explained(self, finding: Finding) -> RenderableType:
        fix = self._fix_text(finding)
        return paragraphs(
            plain(finding.title, STRONG),
            cause_and_fix(finding),
            plain(f"Fix: {fix}", f"{STRONG} {GOOD}") if fix else "",
        )

    def _state_text(self) -> Text:
        if self.error:
            return plain(self.error, BAD)
        if self.diagnosis:
            return plain("The doctor finds nothing wrong.")
        if self._has_leds and self.session.data.target.live:
            return plain("Examining… The card's LEDs take up to seven seconds.")
        return plain("Examining…")

    def _summary_text(self) -> Text:
        if (diagnosis := self.diagnosis) is None:
            return Text()
        data, remarks = self.session.data, []
        verdict = plain(f"{diagnosis.summary}.", BAD if diagnosis.findings else f"{STRONG} {GOOD}")
        if any(finding.look for finding in self._findings):
            verdict.append(" To say what the card's LEDs show, press l.")
        if edits := data.staged.edits:
            remarks.append(
                f"Not applied, and so not examined: {counted(len(edits), 'staged edit')}."
            )
        if (file := data.target.file) and file.project.link:
            remarks.append(f"Only the file was checked. Its drive is {file.project.link}.")
        return lines([verdict, *remarks, lines(diagnosis.footnotes, FAINT)])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        idle, finding = bool(self.diagnosis or self.error), self._selected
        unfinished = idle and bool(self.session.data.pending.journal_id)
        available = {
            "choose": bool(finding and self._fix_text(finding)),
            "finish": unfinished,
            "undo": unfinished,
            "ask_leds": idle and self._has_leds,
            "examine": idle,
        }
        return available.get(action, True)

    def action_choose(self) -> None:
        finding, session = self._selected, self.session
        assert finding
        if finding.edits:
            session.data.staged.add(finding.edits)
            self._review = review_staged(session)
        else:
            self._review = review_step(session, "Comm Update", PlanOptions(force_update=True))

    def action_finish(self) -> None:
        self._review = review_finish(self.session, self.session.data.pending.journal_id)

    def action_undo(self) -> None:
        self._review = review_undo(self.session, self.session.data.pending.journal_id)

    def action_examine(self) -> None:
        self._examine({})

    def action_ask_leds(self) -> None:
        profile, seen = self.session.data.profile, self._named_leds
        self.host.show(LedForm(self.host, profile, seen, lambda _, leds: self._examine(leds)))
