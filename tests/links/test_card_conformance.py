import pytest

from tests.links.conformance import LinkConformance


class TestCanopen(LinkConformance):
    @pytest.fixture
    def wire(self, served):
        return served("canopen", card="canopen", unused="refuse")


class TestEnip(LinkConformance):
    @pytest.fixture
    def wire(self, served):
        return served("enip", unused="refuse")
