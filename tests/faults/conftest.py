"""The campaign's options: ./run test faults -- --faults 500 --seed 7"""

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--faults", type=int, help="how many in all, shared among the firmwares")
    parser.addoption("--seed", type=int, help="another seed gives other storms")
