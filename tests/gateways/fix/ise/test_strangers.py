import pytest


@pytest.mark.parametrize(
    ("login", "target", "cause"),
    [("ABCD01", "GMNI", "TargetCompID is 'GMNI'"), ("NOBODY", "ISE", "SenderCompID 'NOBODY'")],
)
def test_unknown_comp_ids_are_closed_without_a_message(rig, login, target, cause):
    client = rig.fix(login, "ise-fix", target)
    client.send("A", "108=30")

    assert client.read() is None
    assert cause in rig.notes()[-1]
