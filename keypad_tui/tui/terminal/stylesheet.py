"""A stylesheet that restyles a widget only when other rules match it.

Textual restyles the whole screen whenever a dialog closes or the focus moves. Without this class,
that is more than a third of the screen's processor time.
"""

from typing import Any
from weakref import WeakKeyDictionary

from textual.cache import LRUCache
from textual.css.model import RuleSet
from textual.css.stylesheet import Stylesheet
from textual.dom import DOMNode


class _Subset(Stylesheet):
    """The rules that can match one kind of widget."""

    def __init__(self, rules: list[RuleSet]) -> None:
        super().__init__()
        self._rules = rules

    def matches(self, node: DOMNode) -> list[object]:
        path = node.css_path_nodes
        return [
            (rule, specificity)
            for rule in self._rules
            for specificity in self._check_rule(rule, path)
        ]

    def _process_component_classes(self, node: DOMNode) -> None:
        """Their rules are in other subsets."""


class CachingStylesheet(Stylesheet):
    def __init__(self, *, variables: dict[str, str]) -> None:
        super().__init__(variables=variables)
        self._parse_cache = LRUCache(256)  # one entry for each widget class with styles
        self._subsets: dict[frozenset[str], _Subset] = {}
        self._subsets_of: list[RuleSet] = []
        self._applied: WeakKeyDictionary[DOMNode, list[object]] = WeakKeyDictionary()
        self._components: WeakKeyDictionary[DOMNode, dict[str, DOMNode]] = WeakKeyDictionary()

    def apply(self, node: DOMNode, *, animate: bool = False, cache: Any = None) -> None:
        self._restyle(node)
        components = self._components.setdefault(node, {})
        for name in node._get_component_classes():
            if name not in components:
                components[name] = DOMNode(classes=name)
                components[name]._attach(node)
                node._component_styles[name] = components[name].styles
            if self._restyle(components[name]):
                node.refresh()

    def _restyle(self, node: DOMNode) -> bool:
        subset = self._subset_for(node)
        matches = [subset.rules, *subset.matches(node)]
        if matches == self._applied.get(node):
            node.notify_style_update()  # it may inherit a colour that has changed
            return False
        self._applied[node] = matches
        subset.apply(node)
        return True

    def _subset_for(self, node: DOMNode) -> _Subset:
        if self.rules is not self._subsets_of:
            self._subsets, self._subsets_of = {}, self.rules
        names = frozenset(node._selector_names)
        if names not in self._subsets:
            rules = [rule for rule in self.rules if not names.isdisjoint(rule.selector_names)]
            self._subsets[names] = _Subset(rules)
        return self._subsets[names]
