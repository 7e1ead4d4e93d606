"""Imports go one way: campaign -> storage -> the value types of solvers, and campaign -> solvers."""

import ast
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
VALUE_TYPES = {"solvers.code", "solvers.errors", "solvers.instance"}


def imports(folder):
    """Every (file, module) under the folder, also where a function does the importing."""
    found = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                found |= {(str(path.relative_to(ROOT)), alias.name) for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                found |= {
                    (str(path.relative_to(ROOT)), f"{node.module}.{alias.name}") for alias in node.names
                }
    assert found
    return found


def within(module, packages):
    return any(module == package or module.startswith(f"{package}.") for package in packages)


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("solvers", {"solvers", "numpy", "numba", "llvmlite"}),
        ("storage", {"storage", "sqlalchemy", "alembic", "psycopg", *VALUE_TYPES}),
    ],
)
def test_a_package_imports_only_what_lies_below_it(folder, allowed):
    allowed = allowed | sys.stdlib_module_names
    assert {each for each in imports(folder) if not within(each[1], allowed)} == set()


def test_the_verifier_shares_no_logic_with_the_solvers():
    allowed = {"solvers.verifier", "solvers.jit", "solvers.recipe", *VALUE_TYPES}
    ours = {each for each in imports("solvers/verifier") if within(each[1], ["solvers"])}
    assert {each for each in ours if not within(each[1], allowed)} == set()


def test_only_storage_speaks_sql():
    assert {
        each for each in imports("campaign") if within(each[1], ["sqlalchemy", "sqlite3", "psycopg"])
    } == set()


def test_nothing_is_pickled():
    found = imports("campaign") | imports("solvers") | imports("storage")
    assert {each for each in found if within(each[1], ["pickle"])} == set()
