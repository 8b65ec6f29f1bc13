from contextlib import closing

import pytest

from tests.links.peers import ACC_TIME, DEC_TIME, IS7, Station


@pytest.fixture
def station():
    with closing(Station(IS7 | {ACC_TIME: 200, DEC_TIME: 300})) as station:
        yield station
