import pytest

from tests.links.conformance import LinkConformance


class TestModbus(LinkConformance):
    @pytest.fixture(params=["rtu", "tcp", "rtu+tcp"])
    def wire(self, request, served):
        return served(request.param, unused="refuse")
