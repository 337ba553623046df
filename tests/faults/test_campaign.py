"""Storms of faults against the real programs, with a user at work in them."""

import math

import pytest

from faults.stage import FIRMWARES
from faults.storm import FAULTS, Campaign


@pytest.mark.timeout(0)  # every wait in it has a limit, and its length is the caller's choice
@pytest.mark.parametrize("firmware", FIRMWARES)
def test_campaign(request, processes, sim, firmware):
    faults = request.config.getoption("faults", None) or 2 * len(FAULTS) * len(FIRMWARES)
    seed = request.config.getoption("seed", None) or 1
    campaign = Campaign(processes, sim, firmware, seed)
    while campaign.tally["faults"] < (share := math.ceil(faults / len(FIRMWARES))):
        campaign.storm(most_faults=share - campaign.tally["faults"])
    print(f"\nseed {seed}, {firmware} firmware: {dict(campaign.tally)}")
