"""Two ways in which other bridges have lost a screen after a restart."""

import itertools

from harness.ctl import POWER


def test_a_command_that_repeats_the_saved_value_is_not_swallowed(site):
    """What the daemon remembers says nothing of the screen."""
    site.ctl("set", "hall", "power", 2500, "--wait")
    site.daemon.kill()
    site.hall.command("send", "67B#2B00200763000000")
    site.hall.wait_slot(POWER, value=99)
    site.daemon.start()
    site.ctl.wait_online()
    site.ctl("set", "hall", "power", 2500, "--wait")
    assert site.hall.slots()[POWER]["value"] == 50


def test_the_burst_after_a_boot_waits_for_each_answer(sim, site):
    site.hall.set(delay=2)
    since = sim.mark()
    site.hall.reboot()
    site.hall.wait_slot(1, text="Hello")
    frames = sim.frames(since)
    transfers = [frame for frame in frames[frames.index("77B#00") :] if frame[:3] in ("67B", "5FB")]
    assert len(transfers) > 60
    for first, second in itertools.pairwise(transfers):
        # On a stalled machine a transfer can time out, and is then aborted.
        assert first[:3] == "5FB" or second[:3] == "5FB" or "67B#80" in (first[:6], second[:6])
