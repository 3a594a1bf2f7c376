"""FIX messages and dictionaries written out as text, and ways to spoil a message."""

from hypothesis import strategies as st

NOW = "20261221-15:00:00.000"  # where the rig's clock starts
ORDER = f"21=1|55=AAPL|54=1|60={NOW}|38=100|40=2|44=10"
PARTIES = "453=2|448=DESK|447=D|452=1|802=1|523=NY|803=1|448=ANN|447=D|452=11"

REQUESTS = [
    f"35=D|11=A|{ORDER}",
    f"35=D|50=DESK|115=CLTA|97=Y|11=B|1=ACC|{ORDER}|59=0|18=6 1|110=10|111=0|15=USD",
    f"35=D|11=C|21=1|55=AAPL|54=2|60={NOW}|38=30|40=1|59=3",
    f"35=D|43=Y|122={NOW}|11=D|{PARTIES}|{ORDER}",
    f"35=D|11=E|{ORDER}|58=hello|354=3|355=abc",
    f"35=G|41=A|11=F|{ORDER}|37=1",
    f"35=F|41=A|11=G|55=AAPL|54=1|60={NOW}|38=100",
    "35=H|11=A|55=AAPL|54=1",
    f"35=q|11=H|530=1|55=AAPL|54=2|60={NOW}",
    "35=d|320=R|322=S|393=1",
]
SESSION_MESSAGES = [
    "35=0",
    "35=1|112=T",
    "35=2|7=1|16=0",
    "35=3|45=1|58=no",
    "35=4|123=Y|36=9",
    "35=4|36=9",
    "35=5|58=bye",
    "35=A|98=0|108=30|141=Y|789=1",
    "35=A|98=0|108=30|95=3|96=abc|554=x",
]

# fmt: off
_TAGS = [
    0, -1, 1, 7, 8, 9, 10, 11, 16, 18, 34, 35, 36, 37, 38, 40, 41, 43, 44, 45, 49, 50, 52, 54, 55, 56, 59,
    95, 96, 97, 98, 108, 110, 111, 112, 115, 122, 123, 141, 354, 355, 448, 453, 530, 627, 789, 802, 5000,
    5001, 999_999_999,
]
_VALUES = [
    "", " ", "0", "1", "2", "3", "7", "-1", "-0", "01", ".", "-", ".5", "5.", "1e2", "1_0", "NaN", "Y", "N",
    "A", "D", "G", "q", "U1", "6 6", "6 ", "\xe9", "\xb2", "\0", "\n", "1\n", "%b%s", "=", "|", "9" * 18,
    "9" * 19, "9" * 30, "-" + "9" * 30, "9" * 5000, "0." + "0" * 29 + "1", "00000101-00:00:00",
    "99991231-23:59:60.999999999999", "20260231-00:00:00", NOW,
]
# fmt: on
_EDIT = st.tuples(
    st.sampled_from(["change", "change", "add", "drop", "repeat", "swap"]),
    st.integers(0, 40),
    st.sampled_from(_TAGS),
    st.sampled_from(_VALUES) | st.text(st.characters(max_codepoint=255), max_size=4),
)
EDITS = st.lists(_EDIT, max_size=3)


def framed(text, version="FIX.4.2"):
    """The bytes of a message with this body, right or wrong."""
    body = (text + "|").replace("|", "\x01").encode("latin-1")
    head = f"8={version}\x019={len(body)}\x01".encode()
    return head + body + b"10=%03d\x01" % (sum(head + body) % 256)


def with_header(text, sender="CLIENT1", target="SIM", number=2):
    kind, *rest = text.split("|")
    return "|".join([kind, f"49={sender}|56={target}|34={number}|52={NOW}", *rest])


def edited(text, edits):
    """MsgType stays first, or few results would get past the framing."""
    items = text.split("|")
    for action, place, tag, value in edits:
        at = place % len(items)
        if action == "change":
            items[at] = f"{items[at].partition('=')[0]}={value}"
        elif action in ("add", "repeat"):
            items.insert(at + 1, f"{tag}={value}" if action == "add" else items[at])
        elif action == "drop" and at:
            del items[at]
        elif at:
            items[at], items[-1] = items[-1], items[at]
    return "|".join(items)


def lax_dictionary(folder, version):
    """A file that allows any text in any field and requires none. 5001 is a data field of its own."""
    samples = "|".join(REQUESTS + SESSION_MESSAGES)
    tags = {*(tag for tag in _TAGS if tag > 0), *(int(each.partition("=")[0]) for each in samples.split("|"))}
    header = {8, 9, 35, 49, 56, 34, 52, 43, 50, 97, 115, 122}

    def members(chosen):
        return "".join(f'<field name="F{tag}"/>' for tag in chosen)

    body = members(tags - header - {10})
    messages = "".join(
        f'<message name="M{kind}" msgtype="{kind}">{body}</message>' for kind in [*"012345ADFGHqd", "U1"]
    )
    fields = "".join(
        f'<field number="{tag}" name="F{tag}" type="{"DATA" if tag == 5001 else "STRING"}"/>' for tag in tags
    )
    path = folder / f"lax-{version}.xml"
    path.write_text(
        f'<fix major="4" minor="{version[-1]}"><header>{members(header)}</header>'
        f"<trailer>{members([10])}</trailer><messages>{messages}</messages><fields>{fields}</fields></fix>"
    )
    return path
