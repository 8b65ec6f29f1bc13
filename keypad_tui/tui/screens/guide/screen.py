"""A guided set-up as one form, which ends in the ordinary review."""

from functools import partial

from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import errors_in
from keypad_tui.model.profile.parameter import Kind
from keypad_tui.model.values.display import full_text
from keypad_tui.model.values.evidence import value_evidence
from keypad_tui.model.values.state import State
from keypad_tui.panel.editors import options_of
from keypad_tui.panel.explain import range_sentence
from keypad_tui.panel.guides import Draft, Guide, Step, load_guides
from keypad_tui.tui.screens.common.form import Form
from keypad_tui.tui.screens.common.form_fields import Field
from keypad_tui.tui.screens.common.picker import Item, Picker, matching
from keypad_tui.tui.screens.review.screen import review_staged
from keypad_tui.tui.session import DriveSession

_COMPOUND_HELP = "Four numbers with dots. The card takes it at Comm Update, which the plan runs."


def choose_guide(session: DriveSession) -> None:
    def open_guide(guide: Guide) -> None:
        session.host.show(GuideScreen(session, guide))

    guides = load_guides(session.data.profile)
    items = [Item([guide.title], partial(open_guide, guide), guide.intro) for guide in guides]
    session.host.show(Picker(session.host, "Guided set-up", matching(items)))


class GuideScreen(Form):
    submit_label = "Review the changes"

    def __init__(self, session: DriveSession, guide: Guide) -> None:
        super().__init__(session.host)
        self.session = session
        self.draft = Draft(session.data, guide)
        self.heading, self.intro = guide.title, guide.intro
        self._choices: dict[str, list[str]] = {}
        session.poller.watch([], [code for step in guide.steps for code in self.draft.codes(step)])

    def fields(self) -> list[Field]:
        state = self.draft.state
        return [self._field(step, state) for step in self.draft.steps()]

    def _field(self, step: Step, state: State) -> Field:
        draft, parameter = self.draft, self.draft.parameter(step)
        text = draft.text(step, state)
        listed = parameter.kind in (Kind.CHOICE, Kind.ADDRESS)
        if listed and step.name not in self._choices:
            words = [option.word for option in options_of(state, parameter)]
            self._choices[step.name] = [full_text(state, parameter, word) for word in words]
        compound = step.name != parameter.code
        limits = "" if compound or listed else range_sentence(state, parameter)
        word = state.word(parameter.code)
        evidence = parameter.evidence if word is None else value_evidence(state, parameter, word)
        return Field(
            key=step.name,
            label=step.ask,
            value=text or "not known",
            about=_COMPOUND_HELP if compound else f"{parameter.help} {limits}".strip(),
            choices=self._choices.get(step.name, ()),
            remark=f"{step.name:8}{evidence.mark}",
            changed=text != draft.text(step, self.session.data.values.current),
        )

    def put(self, field: Field, value: str) -> None:
        step = next(step for step in self.draft.guide.steps if step.name == field.key)
        if value in field.choices and self.draft.parameter(step).kind is Kind.ADDRESS:
            value = value.split()[0]  # without the name of the word that it points to
        if error := self.draft.answer(step, value):
            raise BadInput(error.message)
        self._choices.clear()

    def about_submit(self) -> str:
        return "Stages what is marked *, and shows the plan. Nothing is written before you apply."

    def submit(self) -> None:
        if errors := errors_in(self.draft.problems()):
            raise BadInput(errors[0].message)
        self.session.data.staged.add(self.draft.edits())
        self.close()
        review_staged(self.session)
