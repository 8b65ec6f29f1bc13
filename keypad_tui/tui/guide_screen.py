"""A guided set-up as one form, which ends in the ordinary review."""

from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import errors_in
from keypad_tui.model.profile.parameter import Kind
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.state import State
from keypad_tui.panel.editors import options_of
from keypad_tui.panel.explain import range_sentence
from keypad_tui.panel.guides import Draft, Guide, Step, load_guides
from keypad_tui.tui.form import Entry, Form
from keypad_tui.tui.picker import Item, Picker, matching
from keypad_tui.tui.review_screen import ReviewScreen

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench

_COMPOUND_HELP = "Four numbers with dots. The card takes it at Comm Update, which the plan runs."


def choose_guide(bench: "Bench") -> None:
    def open_guide(guide: Guide) -> None:
        bench.shell.show(GuideScreen(bench, guide))

    guides = load_guides(bench.desk.profile)
    items = [Item([guide.title], partial(open_guide, guide), guide.intro) for guide in guides]
    bench.shell.show(
        Picker("Guided set-up", matching(items), "There is no such guide for this drive.")
    )


class GuideScreen(Form):
    submit_label = "Review the changes"

    def __init__(self, bench: "Bench", guide: Guide) -> None:
        super().__init__()
        self.bench = bench
        self.draft = Draft(bench.desk, guide)
        self.heading, self.intro = guide.title, guide.intro
        codes = [code for step in guide.steps for code in self.draft.codes(step)]
        bench.runner.watch([], codes)

    def entries(self) -> list[Entry]:
        state = self.draft.state
        steps = enumerate(self.draft.steps())
        return [self._entry(step, state, selected=index == self.index) for index, step in steps]

    def _entry(self, step: Step, state: State, *, selected: bool) -> Entry:
        draft, parameter = self.draft, self.draft.parameter(step)
        text, word = draft.text(step, state), state.word(step.name)
        listed = parameter.kind in (Kind.CHOICE, Kind.ADDRESS)
        # Only the selected step needs its list, and that of an address is long.
        options = options_of(state, parameter) if listed and selected else []
        compound = step.name != parameter.code
        limits = "" if compound or listed else range_sentence(state, parameter)
        return Entry(
            key=step.name,
            label=step.ask,
            value=text or "not known",
            about=_COMPOUND_HELP if compound else f"{parameter.help} {limits}".strip(),
            choices=[value_text(state, parameter, option.word) for option in options],
            choice="" if word is None else value_text(state, parameter, word),
            remark=step.name + parameter.evidence.mark,
            changed=text != draft.text(step, self.bench.desk.current),
        )

    def put(self, entry: Entry, value: str) -> None:
        step = next(step for step in self.draft.guide.steps if step.name == entry.key)
        if error := self.draft.answer(step, value):
            raise BadInput(error.message)

    def about_submit(self) -> str:
        return "Stages what is marked *, and shows the plan. Nothing is written before you apply."

    def submit(self) -> None:
        if errors := errors_in(self.draft.problems()):
            raise BadInput(errors[0].message)
        self.bench.desk.stage(self.draft.edits())
        self.leave()
        self.shell.show(ReviewScreen(self.bench))
