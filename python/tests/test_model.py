import doctest
import json
import pickle
import subprocess
import sys

import pytest
from pytest import approx

import blendc


def test_the_example_of_the_docstring():
    assert doctest.testmod(blendc) == (0, 4)


def test_a_model_is_solved_and_its_recipe_verified(root, tmp_path):
    model = blendc.load(root / "examples/haverly.blend")
    found = model.solve()
    assert (found.status, found.interrupted) == ("optimal", False)
    assert (found.objective, found.bound, found.gap) == approx((400, 400, 0), abs=0.1)
    assert found.to_dict()["products"] == found.recipe["products"]
    (tmp_path / "recipe.json").write_text(json.dumps(found.recipe))
    assert model.verify(found.recipe).feasible and model.verify(tmp_path / "recipe.json")


def test_a_changed_recipe_shows_what_it_breaks(drink):
    recipe = drink.solve().recipe
    recipe["products"]["drink"]["direct"] = {"water": 0.9, "syrup": 0.1}
    check = drink.verify(recipe)
    assert not check and check.objective == approx(2)
    assert [(row["line"], row["value"]) for row in check.rows()] == [(6, approx(0.1))]
    assert drink.solve(start=recipe).objective == approx(4)


def test_prices_and_conflicts(drink):
    found = drink.solve()
    assert [limit["price"] for limit in found.prices if limit["line"] == 6] == approx([20])
    assert found.entry_costs == {"honey": approx(0, abs=1e-3)} and found.conflict is None

    found = drink.replace(params={"least": 0.7}).solve()
    assert (found.status, found.recipe, found.objective, found.prices) == ("infeasible", None, None, None)
    assert [row["move_to"] for row in found.rows("conflict") if row["line"] == 6] == approx([0.5], abs=1e-4)
    with pytest.raises(ValueError, match="no recipe"):
        drink.verify(found.recipe)


def test_a_sweep_goes_on_past_a_value_with_an_error():
    model = blendc.parse("""
        param share = 2
        material water { cost = 0 }
        material syrup { cost = 2 }
        product drink { volume = 10; direct water, syrup; syrup >= 1/share }
        minimize cost""")
    with pytest.warns(blendc.ModelWarning):
        sweep = model.sweep("share", [2, 0, 4, 0.5])
    assert [row["status"] for row in sweep.rows()] == ["optimal", "unknown", "optimal", "infeasible"]
    assert [point["objective"] for point in sweep.points] == [approx(10), None, approx(5), None]
    assert list(sweep.errors) == [0] and sweep.errors[0].line == 5
    assert pickle.loads(pickle.dumps(sweep)).rows() == sweep.rows()


def test_a_stage_goes_to_another_solver_and_comes_back(drink, tmp_path):
    compiled = drink.compile("mccormick")
    compiled.write(tmp_path / "a.mps")
    assert compiled.to_text("mps") == (tmp_path / "a.mps").read_text()
    subprocess.run(["cbc", "a.mps", "-solve", "-solu", "a.sol"], cwd=tmp_path, check=True, capture_output=True)
    reading = drink.read(tmp_path / "a.mps", tmp_path / "a.sol", polish=True)
    assert reading.stage_objective == approx(4, abs=1e-4)
    assert reading.feasible and drink.verify(reading.recipe)


def test_tighten_writes_what_a_search_has_proven(root):
    model = blendc.load(root / "examples/haverly.blend")
    tightened = model.compile("exact", tighten=0.1).to_text("lp")
    assert "A search of 0.1 s" in tightened and tightened == model.compile("exact", tighten=0.1).to_text("lp")
    with pytest.raises(blendc.Error, match="bad-option"):
        model.compile("lap", tighten=1)


def test_another_solvers_program_is_run(root):
    found = blendc.load(root / "examples/haverly.blend").solve(method="paper", solver="cbc")
    assert found.objective == approx(400)


def test_an_error_has_its_code_place_and_text(tmp_path):
    path = tmp_path / "slip.blend"
    path.write_text("material water { cost = 1 }\nproduct drink { volume = 1; direct watr }\nminimize cost")
    with pytest.raises(blendc.Error) as raised:
        blendc.load(path)
    for error in raised.value, pickle.loads(pickle.dumps(raised.value)):
        assert (error.code, error.path, error.line) == ("unknown-name", path, 2)
        assert "watr" in error.message and "water" in error.hint and "direct watr }" in str(error)


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": 0},
        {"time_limit": float("nan")},
        {"gap": 5},
        {"threads": 0},
        {"threads": -1},
        {"method": "best"},
        {"solver_path": "cbc"},
    ],
)
def test_a_bad_option_is_refused(drink, options):
    with pytest.raises(blendc.Error, match="bad-option"):
        drink.solve(**options)


def test_a_warning_is_issued_once():
    text = "param a = 1\nmaterial water, salt { cost = a }\nproduct p { volume = 1; direct water }\nminimize cost"
    with pytest.warns(blendc.ModelWarning, match="salt") as issued:
        model = blendc.parse(text)
    assert issued[0].filename == __file__ and issued[0].message.diagnostic == model.warnings[0]
    assert pickle.loads(pickle.dumps(model.replace(params={"a": 2}))).params == {"a": 2}


def test_a_notebook_shows_the_page_in_a_frame(drink):
    found = drink.solve()
    assert "<svg" in found.to_html() and "Result" in str(found)
    assert found._repr_html_().startswith("<iframe sandbox") and "&lt;svg" in found._repr_html_()


def test_the_command_has_the_programs_output_and_exit_status(root):
    command = [sys.executable, "-m", "blendc"]
    solved = subprocess.run([*command, "solve", root / "examples/haverly.blend", "--json"], capture_output=True)
    assert (solved.returncode, json.loads(solved.stdout)["objective"]) == (0, approx(400))
    assert subprocess.run([*command, "solve"], capture_output=True).returncode == 2


def test_a_model_with_a_function_needs_the_nl_format():
    model = blendc.parse("""
        material water { cost = 0 }
        material syrup { cost = 2 }
        attribute taste = exp(syrup)*water
        product drink { volume = 10; direct water, syrup; taste <= 0.9 }
        minimize cost""")
    assert model.compile("exact").to_text("nl").startswith("g")
    with pytest.raises(blendc.Error, match="needs-nl"):
        model.compile("exact").to_text("lp")
