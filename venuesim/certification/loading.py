"""Read a suite's files. An error names the file, the case, the step and the cause."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, cast, get_args

import msgspec
from msgspec import Meta, Struct, structs

from exchange.market import MAX_SYMBOL_LENGTH
from exchange.prices import format_price, parse_price
from gateways.faults.kinds import Disconnect, Drop, Fault, Gap
from venuesim.certification import steps
from venuesim.certification.steps import ClientStep, Enter, Flag, Price, Step, Words
from venuesim.certification.suite import Case, Suite
from venuesim.configuration.files import ConfigError, default_config, suggestion
from venuesim.configuration.loading import read_toml
from venuesim.configuration.schema import MaybeText, Tables, Text, Texts
from venuesim.configuration.tables import Place, read_table, read_tables

MAX_FILE_BYTES = 256 << 10
MAX_INCLUDES = 50
MAX_CASES = 200
MAX_STEPS = 100
BUILT_IN = "venuesim:"  # before an include, for one of the files that ship

_KINDS: dict[str, Mapping[str, Any]] = {
    "client": steps.CLIENT_STEPS,
    "exchange": steps.EXCHANGE_STEPS,
    "fault": {kind.__struct_config__.tag: kind for kind in get_args(Fault)},
}
_Symbol = Annotated[str, Meta(pattern=rf"\A[!-~]{{1,{MAX_SYMBOL_LENGTH}}}\Z")]
_SYMBOL = Meta(description="a symbol in quotes")


class _CasesFile(Struct):
    cases: Tables


class _SuiteFile(Struct):
    title: Words
    port: Text
    symbol: Annotated[_Symbol, _SYMBOL]
    price: Price
    include: Texts = ()
    cases: Tables = {}


class _CaseTable(Struct):
    title: Words
    steps: Annotated[
        list[dict[str, Any]],
        Meta(min_length=1, max_length=MAX_STEPS, description=f"a list of 1 to {MAX_STEPS} tables"),
    ]
    optional: Flag = False
    port: MaybeText = None
    symbol: Annotated[_Symbol | None, _SYMBOL] = None


def built_in() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_shipped().glob("*.toml"))}


def load_suite(name: str) -> Suite:
    """By a built-in name, or a file's path."""
    path = built_in().get(name, Path(name))
    if not path.suffix and not path.exists():
        raise ConfigError(f"{name[:80]!r} is no file and no built-in suite. {suggestion(name, built_in())}")
    root = Place(path)
    table = read_table(root, _read(path), _SuiteFile)
    if table.price[0] in "+-":
        raise (root / "price").error("is what signed prices count from. Remove its sign", table.price)
    cases: dict[str, Case] = {}
    for place, tables in _files_of_cases(root, table):
        for case_name, each in read_tables(place, tables, _CaseTable).items():
            # A later case of the same name takes the earlier one's place.
            cases[case_name] = _case(place / case_name, case_name, each, table)
        if len(cases) > MAX_CASES:
            raise place.error(f"makes more than the limit of {MAX_CASES} cases")
    if not cases:
        raise (root / "cases").error("there is none. Add one, or include a file of cases")
    # Whatever a suite adds, it comes before the end.
    ordered = sorted(cases.values(), key=lambda case: case.steps == (steps.LogOut(),))
    return Suite(path.stem, table.title, root, table.port, table.symbol, tuple(ordered))


def _shipped() -> Path:
    return default_config().parent / "suites"


def _read(path: Path) -> dict[str, Any]:
    if path.is_file() and path.stat().st_size > MAX_FILE_BYTES:
        raise ConfigError(f"{path}: is larger than a suite's limit of {MAX_FILE_BYTES >> 10} KiB")
    return read_toml(path)


def _files_of_cases(root: Place, table: _SuiteFile) -> Iterator[tuple[Place, dict[str, Any]]]:
    if len(table.include) > MAX_INCLUDES:
        raise (root / "include").error(f"names more than the limit of {MAX_INCLUDES} files")
    for name in table.include:
        path = (_shipped() if name.startswith(BUILT_IN) else root.file.parent) / name.removeprefix(BUILT_IN)
        try:
            document = _read(path)
        except ConfigError as error:
            raise (root / "include").error(str(error), name) from None
        if "include" in document:
            raise (Place(path) / "include").error("an included file holds only cases, and includes no other")
        yield Place(path) / "cases", read_table(Place(path), document, _CasesFile).cases
    yield root / "cases", table.cases


def _case(place: Place, name: str, table: _CaseTable, suite: _SuiteFile) -> Case:
    case = Case(
        name=name,
        title=table.title,
        place=place,
        steps=(),
        port=table.port or suite.port,
        symbol=table.symbol or suite.symbol,
        base_price=parse_price(suite.price),
        optional=table.optional,
    )
    for index, given in enumerate(table.steps):
        step = _step(case.place_of(index), given)
        if fault := _out_of_place(case, step) or _bad_terms(case, step):
            raise case.place_of(index).error(fault)
        case = structs.replace(case, steps=(*case.steps, step))
    for index in (0, len(case.steps) - 1):
        if not isinstance(case.steps[index], ClientStep):
            why = "a case begins and ends with a step of the client's, since only those prove anything"
            raise case.place_of(index).error(why)
    if all(step.optional for step in case.steps if isinstance(step, ClientStep)):
        raise place.error(
            "has only optional steps, so it would pass unplayed. Make the case optional instead"
        )
    return case


def _step(place: Place, given: dict[str, Any]) -> Step:
    table = {key.lower(): value for key, value in given.items()}
    actors = [key for key in ("client", "exchange", "fault") if key in table]
    if len(actors) != 1 or len(table) != len(given):
        raise place.error(
            'must have one of client, exchange and fault, as in client = "order", and no key twice'
        )
    actor, kind = actors[0], table.pop(actors[0])
    kinds = _KINDS[actor]
    kind = (place / actor).choose(str(kind), kinds, "step")
    if actor != "fault":
        return cast(Step, read_table(place, table, kinds[kind]))
    try:
        return cast(Step, msgspec.convert(table, kinds[kind]))
    except msgspec.ValidationError as error:
        raise place.error(f"the fault {kind} is not valid: {ascii(str(error))[1:-1][:200]}") from None


def _out_of_place(case: Case, step: Step) -> str | None:
    """The case holds the steps that come before this one."""
    entered = {each.order: each for each in case.steps if isinstance(each, Enter)}
    resting = {name for name, each in entered.items() if each.outcome in ("accepted", "cancelled")}
    if isinstance(step, Enter):
        was_lost = step.order in entered and entered[step.order].outcome == "lost"
        if step.again != was_lost or (step.order in entered and not was_lost):
            return f"order {step.order} must be a new name, or have been lost and have again = true"
        if case.price(step.price) in case.prices and not step.again:
            return "an earlier order of the case has this price, and the price is what tells orders apart"
        named = step.of if isinstance(step.quantity, str) or step.after else None
    else:
        named = getattr(step, "order", None)
    if named is not None and named not in resting:
        return f"no earlier step has had order {named} accepted"
    if isinstance(step, steps.Resend) and not any(each.outcome == "lost" for each in entered.values()):
        return 'there is nothing to resend: an earlier order needs outcome = "lost"'
    if isinstance(step, steps.AskResend) and not any(
        isinstance(each, Drop | Gap | Disconnect) for each in case.steps
    ):
        return "there is nothing to ask for: an earlier step must drop a report, or make a gap or a cut"
    return None


def _bad_terms(case: Case, step: Step) -> str | None:
    if isinstance(step, steps.Replace):
        if (step.quantity is None) == (step.open is None):
            return "a replace needs either quantity, which is the total, or open"
        if step.price and step.to_working_price:
            return "a replace has either price or to_working_price"
    if (
        isinstance(step, steps.Fill)
        and isinstance(step.quantity, tuple)
        and step.quantity[0] > step.quantity[1]
    ):
        return "the first of the two quantities must not be above the second"
    if isinstance(step, Enter) and step.collar and (step.collar[0] in "+-" or not parse_price(step.collar)):
        return "collar is an amount above 0, without a sign"
    given = [getattr(step, "price", None)]
    if isinstance(step, steps.MoveMarket) and not any(given := list(structs.astuple(step))):
        return "give at least one of away_bid, away_ask and last_sale"
    for each in filter(None, given):
        prices = [case.price(text) for text in ([each] if isinstance(each, str) else each)]
        if prices[0] <= 0:
            return f"the price comes to {format_price(prices[0])}, and must be above 0"
        if prices[0] > prices[-1]:
            return "the first of the two prices must not be above the second"
    return None
