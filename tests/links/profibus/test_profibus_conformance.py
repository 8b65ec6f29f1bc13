import pytest

from tests.links.conformance import LinkConformance


class TestIs7(LinkConformance):
    @pytest.fixture(params=["pkw", "dpv1"])
    def wire(self, request, served):
        drive, link = served("profibus", card="profibus", unused="refuse")
        return drive, f"{link}&listen=0.02&access={request.param}"


class TestSiP1(LinkConformance):
    ramp = "C1-01"
    next_ramp = "C1-02"
    unused_address = 0x0250

    @pytest.fixture(params=["6-word", "16-word"])
    def wire(self, request, served):
        drive, link = served("profibus", "f7", card="si-p1", unused="refuse")
        return drive, f"{link}&listen=0.02&module={request.param}"
