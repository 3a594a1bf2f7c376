from itertools import count

import pytest

from tests.support.house import HouseRig


@pytest.fixture
def make_house(tmp_path, monkeypatch):
    numbers = count()
    return lambda *given, **named: HouseRig(tmp_path / f"house{next(numbers)}", monkeypatch, *given, **named)


@pytest.fixture
def live(make_house):
    return make_house()
