"""A guided set-up as one form, which ends in the ordinary review."""

from functools import partial

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Kind
from keypad_tui.model.values.display import full_text
from keypad_tui.model.values.evidence import value_evidence
from keypad_tui.model.values.state import State
from keypad_tui.panel.editors import options_of
from keypad_tui.panel.explain import range_sentence
from keypad_tui.panel.guide_draft import Draft
from keypad_tui.panel.guides import Guide, Step, load_guides
from keypad_tui.tui.screens.common.form import Form
from keypad_tui.tui.screens.common.form_fields import Field
from keypad_tui.tui.screens.common.picker import Item, Picker, matching
from keypad_tui.tui.screens.guide.wiring import WiringPage
from keypad_tui.tui.screens.review.screen import ReviewScreen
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
        self._fields: list[Field] = []
        self._fields_for: State | None = None
        session.poller.watch([], [code for step in guide.steps for code in self.draft.codes(step)])

    def fields(self) -> list[Field]:
        if (state := self.draft.result.state) is not self._fields_for:
            self._fields = [self._field(step, state) for step in self.draft.steps()]
            self._fields_for = state
        return self._fields

    def _field(self, step: Step, state: State) -> Field:
        draft, parameter = self.draft, self.draft.parameter(step)
        text, word = draft.text(step, state), state.word(parameter.code)
        evidence = parameter.evidence if word is None else value_evidence(state, parameter, word)
        codes = {step.name, *draft.codes(step)}
        error = next((each.message for each in draft.result.errors if each.code in codes), "")
        return Field(
            key=step.name,
            label=step.ask,
            value=text or "not known",
            about=error or self._help(step, state),
            choices=self._choices_of(step, state),
            remark="check this" if error else f"{step.name:8}{evidence.mark}",
            changed=text != draft.text(step, self.session.data.values.current),
        )

    def _choices_of(self, step: Step, state: State) -> list[str]:
        parameter = self.draft.parameter(step)
        if step.options or parameter.kind not in (Kind.CHOICE, Kind.ADDRESS):
            return [option.label for option in step.options]
        if step.name not in self._choices:
            words = [option.word for option in options_of(state, parameter)]
            self._choices[step.name] = [full_text(state, parameter, word) for word in words]
        return self._choices[step.name]

    def _help(self, step: Step, state: State) -> str:
        parameter, option = self.draft.parameter(step), self.draft.option_in(step, state)
        if step.name != parameter.code:
            return _COMPOUND_HELP
        if step.about:
            return f"{step.about} {option.about if option else ''}".strip()
        listed = parameter.kind in (Kind.CHOICE, Kind.ADDRESS)
        return f"{parameter.help} {'' if listed else range_sentence(state, parameter)}".strip()

    def put(self, field: Field, value: str) -> None:
        step = next(step for step in self.draft.guide.steps if step.name == field.key)
        if value in field.choices and self.draft.parameter(step).kind is Kind.ADDRESS:
            value = value.split()[0]  # without the name of the word that it points to
        self.draft.answer(step, value)
        self._choices.clear()

    def about_submit(self) -> str:
        return (
            "Stages what is marked *, with the limits that depend on it, and shows the plan. "
            "Nothing is written before you apply."
        )

    def submit(self) -> None:
        session, data, result = self.session, self.session.data, self.draft.result
        if result.errors:
            raise BadInput(result.errors[0].message)
        kept = self.draft.values_to_keep()
        data.staged.add(result.edits)
        edits = [*data.staged.edits, *kept]

        def planner(options: PlanOptions, progress: Progress) -> Plan:
            return make_plan(data.target, edits, options, progress)

        self.close()
        if self.draft.guide.wiring:
            self.host.show(WiringPage(session, self.draft.guide))
        self.host.show(ReviewScreen(session, planner=planner if kept else None))
