import pytest


@pytest.fixture(params=["f7", "g7", "g5"])
def model(request):
    return request.param


@pytest.fixture
def memobus(served):
    """memobus("g5", running="yes") gives a simulated drive, and a DRIVE to its serial port.

    The way is a gateway unless another is named, as that needs no listening before it talks.
    """

    def start(model="f7", scheme="tcp", **options):
        return served(scheme, model, timeout=2, **{"unused": "refuse", **options})

    return start
