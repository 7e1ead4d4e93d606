import json

import pytest

from campaign.catalogue import file_format
from campaign.catalogue.folder import Catalogue
from campaign.operations.export import best_code
from campaign.wordlists.reading import ReadingOptions, read_words
from solvers.code import Code
from solvers.errors import InvalidCodeError
from solvers.instance import Instance
from solvers.recipe import Recipe
from storage.codes import Provenance
from storage.database import open_database
from tests.support import cli
from tests.support.unverified import store_code

INSTANCE = Instance.of(4, 2)
CODE = Code.from_recipe(Recipe(4, 2, 2, None, False, (0b11 << 32,), basis=(0b11, 0b110, 0b1100)))


def store(folder, instance, code, solver="linear"):
    with open_database(folder / "campaign.db", create=True) as database:
        store_code(database, instance, code, Provenance(solver, seed=5))


def test_json_carries_the_recipe_and_provenance_of_the_best_code(tmp_path):
    store(tmp_path, INSTANCE, CODE)
    store(tmp_path, INSTANCE, Code(4, CODE.packed[:2]), "ea")
    export = json.loads(cli.run("export", 4, 2, "--format", "json", cwd=tmp_path).stdout)
    assert (export["n"], export["d"], export["size"], export["words"]) == (4, 2, 8, CODE.words())
    assert (export["provenance"]["solver"], export["provenance"]["seed"]) == ("linear", 5)
    assert Code.from_recipe(Recipe.from_json(export["recipe"])) == CODE


def test_the_catalogue_is_exported_to_a_file_in_the_format_of_its_name(tmp_path):
    Catalogue(tmp_path).path(INSTANCE).write_text(file_format.write(INSTANCE, CODE, Provenance("linear")))
    out = tmp_path / "code.FA"
    result = cli.run("export", 4, 2, "--catalogue", "--out", out, env={"CAMPAIGN_CATALOGUE": tmp_path})
    assert (result.returncode, result.stdout) == (0, "")
    assert out.read_text().startswith(">word1\n")
    assert read_words(out, ReadingOptions()).code == CODE


def test_an_instance_with_no_code_exits_1_and_writes_nothing(tmp_path):
    store(tmp_path, INSTANCE, CODE)
    result = cli.run("export", 4, 3, "--out", "code.txt", cwd=tmp_path)
    assert result.returncode == 1
    assert "no code for GC(4,3)" in result.stderr
    assert not (tmp_path / "code.txt").exists()


def test_a_damaged_code_is_not_exported(tmp_path):
    store(tmp_path, Instance.of(4, 3), CODE)
    with pytest.raises(InvalidCodeError, match="campaign audit"):
        best_code(Instance.of(4, 3), str(tmp_path / "campaign.db"), catalogue=False)
