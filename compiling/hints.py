"""Tell mypyc what the source leaves unsaid. Each line keeps its number, so tracebacks stay true."""

import ast
import re

# A limit stays a variable, so that a test can lower it.
_CONSTANT = re.compile(r"(?!MAX_|TYPE_CHECKING|.*_(BYTES|COMMANDS|S)$)_?[A-Z][A-Z0-9_]+")


def with_constants(source: str) -> str:
    """Declare each name in capitals `Final`, or mypyc would look it up in a dict at every use."""
    lines = source.split("\n")
    for node in ast.parse(source).body:
        at, last = node.lineno - 1, (node.end_lineno or 0) - 1
        match node:
            case ast.Assign(targets=[ast.Name(id=name)]) if _CONSTANT.fullmatch(name):
                lines[at] = f"from typing import Final; {name}: Final{lines[at].removeprefix(name)}"
            case ast.ImportFrom():
                constants = [each.name for each in node.names if _CONSTANT.fullmatch(each.name)]
                for each in node.names:
                    each.asname = f"{each.name}_" if each.name in constants else each.asname
                finals = (f"{name}: Final = {name}_" for name in constants)
                rewritten = "; ".join((ast.unparse(node), "from typing import Final", *finals))
                lines[at : last + 1] = [rewritten, *[""] * (last - at)]
    return "\n".join(lines)


def with_constructors(source: str) -> str:
    """Write out each dataclass's `__init__`, or mypyc would leave it to be made and interpreted at run time.

    It takes the blank line after the last field.
    """
    lines = source.split("\n")
    fields_of: dict[str, list[ast.AnnAssign]] = {}
    for node in ast.parse(source).body:
        if not isinstance(node, ast.ClassDef) or "dataclass" not in map(ast.unparse, node.decorator_list):
            continue
        own = [each for each in node.body if isinstance(each, ast.AnnAssign)]
        inherited = [each for base in node.bases for each in fields_of.get(ast.unparse(base), [])]
        fields = fields_of[node.name] = inherited + own
        blank = lines.index("", (own or node.body[:1])[-1].end_lineno or 0)
        names = [ast.unparse(each.target) for each in fields]
        body = "; ".join(f"self.{name} = {name}" for name in names)
        lines[blank] = f"    def __init__(self, {', '.join(map(ast.unparse, fields))}) -> None: {body}"
    return "\n".join(lines)
