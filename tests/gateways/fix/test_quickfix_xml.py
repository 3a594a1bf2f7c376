import pytest

from gateways.fix.quickfix_xml import DictionaryError, read_dictionary
from tests.support.fix_samples import lax_dictionary
from tests.support.fix_spec import dictionary_path, spec

SMALL = """<?xml version="1.0" encoding="UTF-8"?>
<fix type="FIX" major="4" minor="4">
 <header><field name="MsgType" required="Y"/></header>
 <trailer><field name="CheckSum" required="Y"/></trailer>
 <messages>
  <message name="Order" msgtype="D">
   <field name="Side" required="Y"/>
   <component name="Parties" required="N"/>
  </message>
 </messages>
 <components>
  <component name="Parties">
   <group name="NoPartyIDs" required="Y"><field name="PartyID" required="Y"/></group>
  </component>
 </components>
 <fields>
  <field number="10" name="CheckSum" type="STRING"/>
  <field number="35" name="MsgType" type="STRING"/>
  <field number="54" name="Side" type="CHAR"><value enum="1" description="BUY"/></field>
  <field number="448" name="PartyID" type="STRING"/>
  <field number="453" name="NoPartyIDs" type="NUMINGROUP"/>
  <field number="5001" name="Blob" type="DATA"/>
 </fields>
</fix>"""


def test_components_are_spelt_out_and_an_optional_one_requires_nothing():
    dictionary = read_dictionary(SMALL)

    order = dictionary.messages[b"D"]
    assert (list(order.tags()), order.required, order.members[453].required) == ([54, 453, 448], [54], [448])
    assert (dictionary.begin_string, dictionary.fields[54].meanings) == (b"FIX.4.4", {b"1": "BUY"})
    assert dictionary.data_after[5000] == 5001


def test_a_field_can_allow_other_values():
    dictionary = read_dictionary(SMALL.replace('type="CHAR"', 'type="CHAR" allowOtherValues="true"'))

    assert dictionary.fields[54].allows(b"2")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (SMALL, "", "is not XML"),
        ("</fix>", "", "is not XML"),
        ("<fix ", '<!DOCTYPE fix [<!ENTITY a "b">]><fix ', "is not XML"),
        (SMALL, "<html/>", "does not begin as a QuickFIX dictionary"),
        (' minor="4"', "", "does not begin as a QuickFIX dictionary"),
        ("trailer>", "tail>", "has no <trailer>"),
        (' msgtype="D"', "", "<message> Order without its msgtype"),
        (' type="CHAR"', "", "<field> Side without its type"),
        ('number="54"', 'number="5x"', "gives the field Side the number '5x'"),
        ('"Side" required', '"Sied" required', "uses field Sied in Order and never defines it"),
        ('"Parties" required', '"Guests" required', "uses component Guests in Order"),
        ('<field name="PartyID" required="Y"/>', "", "no field in the group NoPartyIDs"),
        ('<field name="PartyID" required="Y"/>', '<component name="Parties"/>', "or inside itself"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(DictionaryError, match=cause):
        read_dictionary(SMALL.replace(old, new))


def test_components_that_multiply_are_refused(monkeypatch):
    monkeypatch.setattr("gateways.fix.quickfix_xml.MAX_MEMBERS", 1000)
    use = '<component name="C{}"/>'.format
    doubling = "".join(
        f'<component name="C{n}">{use(n + 1) * 2 if n < 25 else ""}</component>' for n in range(26)
    )

    with pytest.raises(DictionaryError, match="more than 1,000 fields"):
        read_dictionary(
            SMALL.replace("<components>", f"<components>{doubling}").replace(
                "</header>", use(0) + "</header>"
            )
        )


@pytest.mark.parametrize("version", ["FIX.4.2", "FIX.4.4"])
def test_every_message_of_a_full_dictionary_is_read_with_its_tags(version):
    ours, theirs = read_dictionary(dictionary_path(version).read_text()), spec(version)

    for kind, message in theirs.messages.items():
        members, body = list(theirs.members(message)), ours.messages[kind.encode()]
        assert set(body.tags()) == {tag for tag, _, _ in members}
        assert set(body.required) == {tag for tag, required, _ in members if required}


@pytest.mark.parametrize(
    ("more", "answer"),
    [
        ("", "35=8|150=0"),
        ("5001=x", "35=3|371=5001|373=0"),
        ("112=x", "35=3|371=112|373=2"),
        ("77=Z", "35=3|371=77|373=5"),
    ],
)
def test_a_dictionary_judges_the_sessions_of_its_version_only(make_rig, more, answer):
    rig = make_rig({"logins.CLIENT3.ignored_tags": [112, 5001]}, [dictionary_path("FIX.4.2")])
    judged, free = rig.fix().logon(), rig.fix("CLIENT3").logon()

    judged.buy("A", 100, "10", more)
    free.buy("A", 100, "10", more)

    judged.expect(answer)
    free.expect("150=0")


def test_a_lax_dictionary_does_not_lift_the_built_in_checks(make_rig, tmp_path):
    client = make_rig(dictionaries=[lax_dictionary(tmp_path, "FIX.4.2")]).fix().logon()
    client.buy("A", "many", "10")

    client.expect("35=3|371=38|373=6")
