"""Rules of plain code that ruff does not know."""

import ast

from support.layers import ROOT

SOURCES = {
    path.relative_to(ROOT): ast.parse(path.read_text())
    for folder in ("npaco", "algorithms", "provider")
    for path in (ROOT / folder).rglob("*.py")
}


def nodes(kind):
    for path, tree in SOURCES.items():
        yield from ((path, node) for node in ast.walk(tree) if isinstance(node, kind))


def is_record(definition):
    marks = [*definition.bases, *definition.decorator_list]
    return any(ast.unparse(mark).startswith(("NamedTuple", "dataclass")) for mark in marks)


def test_no_record_is_built_from_more_than_three_values_by_position():
    records = {node.name for _, node in nodes(ast.ClassDef) if is_record(node)} | {"cls"}
    calls = [(path, call) for path, call in nodes(ast.Call) if ast.unparse(call.func) in records]
    assert len(calls) > 100
    assert [f"{path}:{call.lineno}" for path, call in calls if len(call.args) > 3] == []


def test_no_text_or_list_is_multiplied_by_a_condition():
    def is_condition(node):
        is_cast = isinstance(node, ast.Call) and ast.unparse(node.func) in ("bool", "isinstance")
        is_negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        return is_cast or is_negation or isinstance(node, ast.Compare | ast.BoolOp)

    def is_sequence(node):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        return is_text or isinstance(node, ast.List | ast.Tuple | ast.JoinedStr)

    products = [(path, node) for path, node in nodes(ast.BinOp) if isinstance(node.op, ast.Mult)]
    assert [
        f"{path}:{node.lineno}"
        for path, node in products
        if is_sequence(node.left) and is_condition(node.right)
    ] == []


def test_every_module_and_public_class_says_what_it_is():
    modules = [str(path) for path, tree in SOURCES.items() if not ast.get_docstring(tree)]
    classes = [
        f"{path}: {node.name}"
        for path, node in nodes(ast.ClassDef)
        # An algorithm says it in its `about`.
        if not ast.get_docstring(node)
        and not any(getattr(n, "name", "") == "about" for n in node.body)
    ]
    assert modules + classes == []
