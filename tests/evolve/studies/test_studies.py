import json
import tomllib
from statistics import mean, stdev

import pytest
from long_runs import PLANTS, TINY, lab_in, result_of, stop_after
from scipy.stats import wilcoxon

from lotsmith.datasets import generate, write
from lotsmith.evolve import Settings, read_run, read_study, resume, status, study
from lotsmith.evolve.genetic.islands import Archipelago
from lotsmith.evolve.genetic.programming import GeneticProgramming
from lotsmith.evolve.studies.studies import Design
from lotsmith.fitness.scoring.scoring import Scorer, Testbed


@pytest.fixture
def lab(tmp_path_factory):
    return lab_in(tmp_path_factory.getbasetemp())


def test_flags_override_a_settings_file_whose_paths_are_relative_to_it(lab, tmp_path, command):
    file = lab.folder / "run.toml"
    file.write_text('instances = ["plants"]\nseed = 9\npopulation = 12\nfeatures = "local"\n')
    flags = ["--seed", 3, "--generations", 6, "--jobs", 1, "--cache", lab.cache]
    assert command("evolve", "--config", file, "--out", tmp_path / "run", *flags)[0] == 0
    assert result_of(tmp_path / "run") == lab.undisturbed()


@pytest.mark.parametrize("limits", [{}, {"generations": None, "time_limit": 0.1}])
def test_a_runs_config_repeats_it_without_files_or_cache(lab, tmp_path, command, limits):
    first = lab.evolve(tmp_path / "first", **limits).folder
    flags = ["--config", first / "config.toml", "--out", tmp_path / "again", "--jobs", 1]
    code, _, log = command("evolve", *flags)
    assert code == 0 and "references" not in log
    assert result_of(tmp_path / "again") == result_of(first)
    (first / "instances.jsonl").unlink()
    code, _, error = command("evolve", *flags[:3], tmp_path / "third")
    assert code == 2 and "your own instances" in error


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("populaton = 5", [], "run.toml: unknown key 'populaton'; did you mean 'population'?"),
        ("[clustr]", [], "did you mean 'cluster'?"),
        ("population = 1", [], "run.toml: population: should be greater than or equal to 2"),
        ("seed = ", [], "run.toml: invalid TOML"),
        ("instances = 4", [], "instances: should be a list of paths"),
        ("study = 4", [], "study: should be a section"),
        ("[study]\nseed = 4", [], "run.toml: study: unknown key 'seed'; did you mean 'seeds'?"),
        ("seed = 1", ["--vary", "population"], "should read like"),
        ("seed = 1", ["--vary", "seed=1,2"], "cannot hold seed"),
        ("seed = 1", ["--vary", "heuristic=abc,abc"], "different values"),
        ("seed = 1", ["--vary", "population=9,x"], "vary: population: should be"),
        ("seed = 1", ["--vary", "suite=standard,../x"], "unknown suite"),
        ("seed = 1", ["--seeds", 0], "seeds: should be"),
        ("seed = 1", ["--jobs", 0], "jobs: should be"),
        ("seed = 1", ["--jobs", 2, "--scheduler", "x:1"], "either --jobs"),
        ("[cluster]", [], "needs a scheduler"),
        ("[cluster]\nworkers = 2", [], "workers: needs a batch system"),
        ('[cluster]\nsystem = "slurm"\nqueue = "a\\nrm x"', [], "cluster: queue: "),
        ('[cluster]\nsystem = "slurm"\ninterface = "eth0"', [], "unless TLS"),
        ('[cluster]\nscheduler = "x:1"\ntls_cert = "a"', [], "tls_ca_file: is missing"),
    ],
)
def test_bad_settings_are_named_and_create_nothing(tmp_path, command, text, flags, message):
    (tmp_path / "run.toml").write_text(text)
    arguments = ["--config", tmp_path / "run.toml", "--out", tmp_path / "run", *flags]
    code, _, error = command("evolve", *arguments)
    assert code == 2 and message in error
    assert not (tmp_path / "run").exists()


def test_a_study_is_its_single_runs_and_survives_stops(lab, tmp_path, command):
    folder, options = tmp_path / "study", {"jobs": 1, "cache": lab.cache}
    settings, vary = TINY.replace(generations=4), {"islands": [1, 2]}
    with pytest.raises(KeyboardInterrupt):
        watch = stop_after(2)
        study(PLANTS, out=folder, settings=settings, seeds=2, vary=vary, watch=watch, **options)
    assert not read_study(folder).finished
    assert [run.state for run in status(folder).runs] == ["stopped"]
    assert resume(folder, **options).finished
    code, output, _ = command("resume", folder, "--generations", 6, "--jobs", 1)
    assert code == 0 and "islands=2" in output and "dixon-silver" in output
    assert result_of(folder / "islands=1" / "seed-4") == lab.undisturbed(seed=4)
    assert result_of(folder / "islands=2" / "seed-3") == lab.undisturbed(islands=2)
    assert command("status", folder)[1].count("finished") == 5
    assert "Against the classics" in (folder / "report.html").read_text()
    config = tomllib.loads((folder / "config.toml").read_text())
    assert config["study"] == {"seeds": 2, "vary": vary}


def test_a_studys_summary_agrees_with_its_runs(tmp_path, command):
    design = {"items": 3, "periods": 6, "load": 0.9, "setup_times": False}
    for instance in generate("trigeiro", count=50, seed=1, **design):
        write(instance, tmp_path / "plants" / f"{instance.name}.json")
    flags = ["--seeds", 3, "--features", "local", "--population", 12, "--generations", 2]
    flags += ["--jobs", 1, "--out", tmp_path / "study"]
    assert command("evolve", tmp_path / "plants", *flags)[0] == 0
    (combination,) = json.loads((tmp_path / "study" / "summary.json").read_text())["combinations"]
    runs = [read_run(tmp_path / "study" / "base" / f"seed-{seed}").comparison for seed in range(3)]
    gaps = [run["evolved"].mean_gap for run in runs]
    assert combination["mean_gap"] == pytest.approx(mean(gaps))
    assert combination["gap_sd"] == pytest.approx(stdev(gaps))
    assert len(set(gaps)) > 1
    differences = [
        mean(run["evolved"].results[n].gap - run["abc"].results[n].gap for run in runs)
        for n in range(runs[0].instances)
    ]
    contrast = {each["rival"]: each for each in combination["contrasts"]}["abc"]
    assert contrast["difference"] == pytest.approx(mean(differences))
    assert contrast["p_value"] == pytest.approx(
        wilcoxon([d for d in differences if abs(d) > 1e-9]).pvalue
    )


def test_islands_keep_apart_until_their_best_rules_migrate():
    instances = generate("trigeiro", count=24, seed=2, items=5, periods=8, setup_times=False)
    scorer = Scorer(Testbed.of(instances, [None] * 24), 1)
    settings = Settings(population=30, features="local", islands=3, migration_interval=3)
    islands, alone = (kind(settings, scorer, 20, 4) for kind in (Archipelago, GeneticProgramming))
    for generation in range(3):
        islands.step(generation)
        alone.step(generation)
    assert islands.islands[0].state == alone.state()

    def best():
        return [alone._fitness(island.elite[0]) for island in islands.islands]

    before = best()
    assert len(set(before)) == 3
    islands.settings = settings.replace(migration_interval=1)
    islands.setups = [
        setup._replace(settings=setup.settings.replace(max_size=7)) for setup in islands.setups
    ]
    islands.step(3)  # with so little room no child is better, and only migrants can be
    assert best() == [min(before[number], before[number - 1]) for number in range(3)]


def test_a_team_in_a_study_has_the_short_members_of_any_team(lab, tmp_path):
    settings = Settings(population=4, generations=1, features="local")
    study(PLANTS, out=tmp_path, settings=settings, vary={"team": [1, 2]}, jobs=1, cache=lab.cache)
    runs = [read_run(file.parent).settings for file in tmp_path.rglob("rule.json")]
    assert {run.team: run.max_size for run in runs} == {1: 120, 2: 40}


def test_lists_of_operators_get_folders_of_their_own():
    varied = Design(vary={"operators": [["+", "*"], ["+", "/"]]}).varied
    assert list(varied) == ["operators=plus+times", "operators=plus+over"]
