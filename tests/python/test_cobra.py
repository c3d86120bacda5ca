"""smm behind cobrapy, beside GLPK."""

import math
import pickle
import random

import numpy as np
import pytest

cobra = pytest.importorskip("cobra")

import pandas as pd  # noqa: E402
from cobra import flux_analysis  # noqa: E402

import smm  # noqa: E402
import smm.cobra  # noqa: E402
import smm.optlang  # noqa: E402

GROWTH = 0.8739215069684


def with_both_solvers(name):
    theirs = cobra.io.load_model(name)
    theirs.solver = "glpk"
    ours = theirs.copy()
    ours.solver = smm.optlang
    return ours, theirs


@pytest.fixture(scope="module", autouse=True)
def one_process():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cobra.Configuration(), "processes", 1)
        yield


@pytest.fixture(scope="module")
def textbooks():
    return with_both_solvers("textbook")


@pytest.fixture(scope="module")
def genomes():
    return with_both_solvers("iJO1366")


@pytest.fixture
def pair(textbooks):
    return [each.copy() for each in textbooks]


@pytest.fixture
def model(textbooks):
    return textbooks[0].copy()


def assert_same(ours, theirs, tolerance=1e-6):
    if not isinstance(ours, pd.DataFrame):
        assert ours == pytest.approx(theirs, abs=tolerance, nan_ok=True)
        return
    if "ids" in ours:  # cobrapy's order is that of a set.
        ours, theirs = (t.set_axis([str(sorted(s)) for s in t.ids]) for t in (ours, theirs))
        ours, theirs = ours.sort_index(), theirs.sort_index()
    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-6, atol=tolerance)


def as_it_is(model):
    pass


def least_uptake(model):
    model.reactions.Biomass_Ecoli_core.lower_bound = 0.3
    model.objective = {model.reactions.EX_glc__D_e: -1}
    model.objective_direction = "min"


def least_negative_growth(model):
    growth = model.reactions.Biomass_Ecoli_core.flux_expression
    model.objective = model.problem.Objective(-growth, direction="min")


def constant_in_the_objective(model):
    model.objective = model.objective.expression + 2


def no_objective(model):
    model.objective = {}


def enzyme_budget(model):
    """It tells the forward and the reverse variables apart."""
    used = sum(r.forward_variable + 2 * r.reverse_variable for r in model.reactions[40:70])
    pool = model.problem.Variable("pool", lb=0, ub=120)
    model.add_cons_vars([pool, model.problem.Constraint(used - pool, ub=0)])


def priced_direction(model):
    model.objective = model.objective.expression - 0.01 * model.reactions.PGK.reverse_variable


def coupled_fluxes(model):
    gap = model.reactions.PGI.flux_expression - 2 * model.reactions.G6PDH2r.flux_expression
    model.add_cons_vars(model.problem.Constraint(gap, lb=0, ub=1))


def forced_fluxes(model):
    model.reactions.EX_ac_e.lower_bound = 2
    model.reactions.PGM.upper_bound = -3


def infinite_bounds(model):
    for reaction in model.reactions:
        if reaction.id != "FRD7":  # It closes the only loop.
            reaction.bounds = [b * math.inf if abs(b) == 1000 else b for b in reaction.bounds]


def absent_genes(model):
    model.genes.b3916.knock_out()  # One of two isozymes.
    model.genes.b2935.functional = False


def no_oxygen(model):
    model.reactions.EX_o2_e.lower_bound = 0


CHANGES = [
    as_it_is,
    least_uptake,
    least_negative_growth,
    constant_in_the_objective,
    no_objective,
    enzyme_budget,
    priced_direction,
    coupled_fluxes,
    forced_fluxes,
    infinite_bounds,
    absent_genes,
    no_oxygen,
]


@pytest.mark.parametrize("change", CHANGES)
def test_variability(pair, change):
    ours, theirs = pair
    change(ours), change(theirs)
    for fraction in (1, 1.1) if change is least_uptake else (0, 0.9, 1):
        expected = flux_analysis.flux_variability_analysis(theirs, fraction_of_optimum=fraction)
        for module in (smm.cobra, flux_analysis):
            table = module.flux_variability_analysis(ours, fraction_of_optimum=fraction)
            assert_same(table, expected)


@pytest.mark.parametrize("change", CHANGES)
def test_deletions(pair, change):
    ours, theirs = pair
    change(ours), change(theirs)
    rng = random.Random(1)
    genes = ["b1723", "b3916", "b2465", *rng.sample(ours.genes.list_attr("id"), 5)]
    reactions = ["ATPM", "EX_ac_e", *rng.sample(ours.reactions.list_attr("id"), 5)]
    for name, lists in [
        ("single_gene_deletion", []),
        ("single_reaction_deletion", []),
        ("double_gene_deletion", [genes]),
        ("double_reaction_deletion", [reactions, reactions[:3]]),
    ]:
        expected = getattr(flux_analysis, name)(theirs, *lists)
        for module in (smm.cobra, flux_analysis):
            assert_same(getattr(module, name)(ours, *lists), expected)


def test_batches_take_a_model_with_another_solver_and_leave_it_as_it_is(pair):
    before = [each.solver.to_json() for each in pair]
    for function in (smm.cobra.flux_variability_analysis, smm.cobra.single_gene_deletion):
        assert_same(*map(function, pair))
    assert [each.solver.to_json() for each in pair] == before


@pytest.mark.parametrize("name", smm.cobra.__all__)
def test_an_empty_list_gives_an_empty_table(pair, name):
    ours, theirs = getattr(smm.cobra, name)(pair[0], []), getattr(flux_analysis, name)(pair[1], [])
    assert ours.empty
    assert list(ours) == list(theirs)
    assert getattr(smm.cobra, name)(cobra.Model()).empty


def test_lists_hold_ids_or_objects(model):
    pgi = model.reactions.PGI
    for chosen in ("PGI", pgi, [pgi], {"PGI"}, pd.Index(["PGI"])):
        assert list(smm.cobra.flux_variability_analysis(model, chosen).index) == ["PGI"]
    assert len(smm.cobra.single_reaction_deletion(model).knockout[pgi]) == 1
    with pytest.raises(KeyError, match="b0000"):
        smm.cobra.single_gene_deletion(model, ["b0000"])


def test_a_flux_without_a_limit_is_infinite(model):
    model.reactions.FRD7.upper_bound = model.reactions.SUCDi.upper_bound = math.inf
    assert_same(list(smm.cobra.flux_variability_analysis(model).loc["FRD7"]), [0, math.inf])
    model.objective = "FRD7"
    with pytest.raises(cobra.exceptions.Unbounded):
        smm.cobra.flux_variability_analysis(model)
    table = smm.cobra.single_reaction_deletion(model, ["PGI", "SUCDi"])
    assert list(table.status) == ["unbounded", "optimal"]


def test_a_fraction_that_cannot_be_met_warns(model):
    with pytest.warns(UserWarning, match="infeasible"):
        table = smm.cobra.flux_variability_analysis(model, fraction_of_optimum=1.1)
    assert table.isna().all(axis=None)


def test_batches_keep_the_timeout(model):
    model.solver.configuration.timeout = 0
    assert set(smm.cobra.single_reaction_deletion(model).status) == {"time_limit"}


def test_deletions_after_add_moma_give_the_growth(pair):
    reference = flux_analysis.pfba(pair[1])
    for each in pair:
        flux_analysis.add_moma(each, reference, linear=True)
    names = ["PGI", "FRD7", "TPI", "CYTBD"]
    expected = flux_analysis.single_reaction_deletion(pair[1], names)
    assert_same(smm.cobra.single_reaction_deletion(pair[0], names), expected)


def test_a_medium_without_food(model):
    with model:
        model.medium = {}
        assert math.isnan(model.slim_optimize())
        with pytest.warns(UserWarning, match="infeasible"):
            solution = model.optimize()
        assert solution.fluxes.isna().all()
        assert "infeasible" in repr(solution)
        for module in (smm.cobra, flux_analysis):
            with pytest.raises(cobra.exceptions.Infeasible):
                module.flux_variability_analysis(model)
        table = smm.cobra.single_reaction_deletion(model, ["PGI", "ATPM"])
        assert list(table.status) == ["infeasible", "optimal"]
    assert_same(model.slim_optimize(), GROWTH)


@pytest.mark.parametrize("change", [as_it_is, least_uptake, least_negative_growth])
def test_prices(pair, change):
    change(pair[0]), change(pair[1])
    ours, theirs = (each.optimize() for each in pair)
    assert abs(theirs.shadow_prices["glc__D_e"]) > 0.01
    assert_same(ours.shadow_prices["glc__D_e"], theirs.shadow_prices["glc__D_e"])
    names = ["EX_glc__D_e", "ATPM", "Biomass_Ecoli_core"]
    assert_same(list(ours.reduced_costs[names]), list(theirs.reduced_costs[names]))


def add_pathway(model):
    fuel, reaction = cobra.Metabolite("fuel_c", compartment="c"), cobra.Reaction("BURN")
    reaction.add_metabolites({fuel: -1, model.metabolites.pyr_c: 1})
    model.add_reactions([reaction])
    model.add_boundary(fuel, type="sink", lb=-4)


def remove_reactions(model):
    model.remove_reactions(["PGI", "EX_fru_e", "FRUpts2"], remove_orphans=True)


def remove_the_objective(model):
    model.remove_reactions(["Biomass_Ecoli_core"])


def remove_a_metabolite(model):
    model.remove_metabolites([model.metabolites.pyr_c])


def remove_a_metabolite_with_its_reactions(model):
    model.remove_metabolites([model.metabolites.o2_c], destructive=True)


def change_stoichiometry(model):
    model.reactions.ATPS4r.add_metabolites({"h_e": -1, "h_c": 1})


@pytest.mark.parametrize(
    "change",
    [
        add_pathway,
        remove_reactions,
        remove_the_objective,
        remove_a_metabolite,
        remove_a_metabolite_with_its_reactions,
        change_stoichiometry,
        enzyme_budget,
        least_negative_growth,
    ],
)
def test_a_context_makes_a_change_and_undoes_it(pair, change):
    ours, theirs = pair
    ours.optimize()
    change(theirs)
    for _ in range(2):
        with ours:
            change(ours)
            assert_same(ours.optimize().objective_value, theirs.slim_optimize())
            assert ours.slim_optimize() != pytest.approx(GROWTH)
        assert_same(ours.optimize().objective_value, GROWTH)
    expected = flux_analysis.flux_variability_analysis(ours)
    assert_same(smm.cobra.flux_variability_analysis(ours), expected)


def loopless(model):
    model.reactions.FRD7.lower_bound = 5
    fluxes = model.optimize().fluxes
    model.reactions.FRD7.lower_bound = 0
    return list(flux_analysis.loopless_solution(model, fluxes).fluxes)


def linear_moma(model):
    reference = flux_analysis.pfba(model)
    model.reactions.PGI.knock_out()
    return flux_analysis.moma(model, reference, linear=True).objective_value


@pytest.mark.parametrize(
    "analysis",
    [
        loopless,
        linear_moma,
        lambda m: list(flux_analysis.pfba(m).fluxes),
        lambda m: list(flux_analysis.geometric_fba(m).fluxes),
        lambda m: flux_analysis.production_envelope(m, ["EX_o2_e"], points=5),
        lambda m: dict(cobra.medium.minimal_medium(m, 0.5)),
        lambda m: flux_analysis.find_blocked_reactions(m),
        lambda m: sorted(gene.id for gene in flux_analysis.find_essential_genes(m)),
        lambda m: flux_analysis.flux_variability_analysis(m, pfba_factor=1.1),
        lambda m: flux_analysis.flux_variability_analysis(
            m, ["FRD7", "SUCDi", "PGI"], loopless="cycleFreeFlux"
        ),
        lambda m: m.summary(fva=0.9).to_frame(),
    ],
)
def test_analyses_of_cobrapy(pair, analysis):
    assert_same(*map(analysis, pair), tolerance=1e-5)


def test_sampling(model):
    sampler = cobra.sampling.ACHRSampler(model, thinning=5, seed=1)
    samples = sampler.sample(10)
    assert set(sampler.validate(samples.to_numpy())) == {"v"}
    assert samples.PGI.std() > 0.01


def test_integers_are_refused_and_the_model_lives_on(model):
    with pytest.raises(smm.Error, match=r"variable ind_EX_\w+ is binary"):
        cobra.medium.minimal_medium(model, 0.5, minimize_components=True)
    assert_same(model.slim_optimize(), GROWTH)


@pytest.mark.parametrize("duplicate", [cobra.Model.copy, lambda m: pickle.loads(pickle.dumps(m))])
def test_a_copy_is_independent(model, duplicate):
    model.tolerance = 1e-9
    model.optimize()
    other = duplicate(model)
    assert other.problem is smm.optlang
    assert other.solver.configuration.smm_options()["tolerance"] == 1e-9
    no_oxygen(other)
    assert_same([model.slim_optimize(), other.slim_optimize()], [GROWTH, 0.2116629])


def test_switching_solvers_and_renaming(model):
    no_oxygen(model)
    model.reactions.PGI.id, model.metabolites.g6p_c.id = "isomerase", "sugar"
    for solver in (smm.optlang, "glpk", smm.optlang):
        model.solver = solver
        assert_same(model.optimize().objective_value, 0.2116629)


def test_a_learned_model_lasts_through_analyses_that_add_rows(pair):
    ours, theirs = pair
    problem = ours.solver.to_problem()
    uppers = problem.upper * np.random.default_rng(4).uniform(1, 2, (40, problem.upper.size))
    learned = smm.learn(problem, {"upper": uppers}, seconds=1, threads=1, quiet=True)
    ours.solver.configuration.options["model"] = learned
    assert_same(ours.copy().slim_optimize(), GROWTH)
    expected = flux_analysis.flux_variability_analysis(theirs)
    for module in (smm.cobra, flux_analysis):
        assert_same(module.flux_variability_analysis(ours), expected)
    assert_same(ours.slim_optimize(), GROWTH)


def test_two_processes(model):
    model.optimize()
    table = flux_analysis.single_gene_deletion(model, processes=2)
    assert_same(table, smm.cobra.single_gene_deletion(model, threads=2))


def test_a_genome(genomes):
    ours, theirs = genomes
    solution = ours.optimize()
    assert_same(solution.objective_value, theirs.slim_optimize())
    balance = cobra.util.create_stoichiometric_matrix(ours) @ solution.fluxes
    assert np.abs(balance).max() < 1e-9
    assert_same(*(flux_analysis.pfba(each).objective_value for each in genomes), tolerance=1e-3)
    with ours, theirs:
        no_oxygen(ours), no_oxygen(theirs)
        assert_same(ours.slim_optimize(), theirs.slim_optimize())
    assert_same(ours.slim_optimize(), solution.objective_value)


def test_deletions_in_a_genome(genomes):
    genes = random.Random(2).sample(genomes[0].genes.list_attr("id"), 100)
    expected = flux_analysis.single_gene_deletion(genomes[1], genes)
    for module in (smm.cobra, flux_analysis):
        assert_same(module.single_gene_deletion(genomes[0], genes), expected)


def test_a_flux_that_glpk_overstates(genomes):
    """GLPK's tolerance lets it reach 2.2e-4. HiGHS finds 0 too."""
    for module in (smm.cobra, flux_analysis):
        assert_same(module.flux_variability_analysis(genomes[0], ["OPHHX3"]).maximum.item(), 0)


@pytest.mark.parametrize("fraction", [0.9, 1])
def test_variability_in_a_genome(genomes, fraction):
    names = random.Random(3).sample(genomes[0].reactions.list_attr("id"), 40)
    options = {"reaction_list": names, "fraction_of_optimum": fraction}
    expected = flux_analysis.flux_variability_analysis(genomes[1], **options)
    for module in (smm.cobra, flux_analysis):
        assert_same(module.flux_variability_analysis(genomes[0], **options), expected, 1e-4)
