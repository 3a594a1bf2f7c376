"""The two reports, read as their readers read them."""

from xml.etree import ElementTree

from tests.support.certifying import Sitting, plan_on
from tests.support.pages import Page
from venuesim.certification import reports
from venuesim.certification.judge import Judge
from venuesim.certification.terminal import Terminal

HOSTILE = '<img src=x onerror=alert(1)>]]>&"\x1b[2J\x02\x85'
AS_SHOWN = '<img src=x onerror=alert(1)>]]>&"\\x1b[2J\\x02\\x85'


def written(folder, judge):
    reports.write(folder, judge.progress, judge.evidence, "ours")
    return ElementTree.parse(folder / "junit.xml").getroot(), Page((folder / "report.html").read_text())


def test_a_clients_text_stays_text_in_both_reports_and_the_terminal(rig, tmp_path, capsys):
    judge = Judge(rig.board, plan_on(rig, "sim-fix", ["replace"]), 60, 1)
    client = rig.fix().logon()
    # The second is the case's order, and its refusal quotes the id.
    client.buy(HOSTILE, 100, "1.00")
    client.buy(HOSTILE, 100, "99.96")
    rig.settle()

    junit, page = written(tmp_path, judge)
    capsys.readouterr()
    Terminal().conclude(judge.progress)

    assert AS_SHOWN in junit.find(".//failure").get("message")
    assert f"ClOrdID {AS_SHOWN}" in page.text
    assert page.is_self_contained
    assert AS_SHOWN in capsys.readouterr().out


def test_the_reports_hold_the_verdicts_the_evidence_and_the_seed(make_rig, tmp_path):
    rig = make_rig({"server.seed": 77})
    sitting = Sitting(rig, plan_on(rig, "edgx-boe", ["gap-of-thousands", "bulk-quotes"], "ABCD01"))
    sitting.play()

    junit, page = written(tmp_path, sitting.judge)

    assert [junit[0].get(name) for name in ("tests", "failures", "skipped")] == ["2", "0", "1"]
    assert junit.find(".//property[@name='seed']").get("value") == "77"
    for words in (
        "Buy 9000 AAPL350119C00100000 at 1.78 (A).",
        "a buy of 9000",
        "OrderExecution",
        "Password ****",
    ):
        assert words in page.text
    assert "more messages are in the journal" in page.text
    assert "secret" not in page.text
    assert len(page.text) < 100_000
