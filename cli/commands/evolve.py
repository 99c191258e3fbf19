from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from .. import options
from ..running.stopping import stoppable
from ..table_flags import with_table_flags

if TYPE_CHECKING:
    from ...datasets import TableOptions


@with_table_flags()
def evolve(
    out: Annotated[Path, Option(help="The run folder to create.")],
    instances: options.OptionalInstances = None,
    config: Annotated[
        Path | None,
        Option(metavar="FILE", help="Settings in TOML, such as a run's config.toml. Flags win."),
    ] = None,
    suite: Annotated[
        str | None,
        Option(
            help="Without instances: standard, setup-times, time-only, stochastic, shop-floor or"
            " policies.  [default: standard]"
        ),
    ] = None,
    policy: Annotated[
        bool, Option("--policy", help="Evolve the rule of a policy, which reacts to the stock.")
    ] = False,
    paths: Annotated[
        int | None,
        Option(help="For a policy: a rule's paths on each plant in a generation.  [default: 6]"),
    ] = None,
    generated: Annotated[
        int | None, Option(help="More training instances of the suite's kind.  [default: 0]")
    ] = None,
    variants: Annotated[
        int | None,
        Option(help="From a single plant: how many variants to draw of it.  [default: 150]"),
    ] = None,
    heuristic: Annotated[
        str | None, Option(help="The construction: dixon-silver or abc.  [default: dixon-silver]")
    ] = None,
    parts: Annotated[
        str | None, Option("--evolve", help="What evolves: rank or all.  [default: all]")
    ] = None,
    features: Annotated[
        str | None,
        Option(
            help="all, or local for none that need prices.  [default: local for rank, else all]"
        ),
    ] = None,
    seed: Annotated[
        int | None, Option(help="The seed of all random choices.  [default: 0]")
    ] = None,
    population: Annotated[
        int | None, Option(help="Rules bred in each generation.  [default: 200]")
    ] = None,
    islands: Annotated[
        int | None, Option(help="Populations of that size, which exchange rules.  [default: 1]")
    ] = None,
    team: Annotated[
        int | None, Option(help="Evolve a team of so many rules; its cheapest plan counts.")
    ] = None,
    generations: Annotated[
        int | None,
        Option(help="Stop after so many.  [default: 50, for a policy 20, if no other limit]"),
    ] = None,
    time_limit: Annotated[
        float | None, Option(help="Stop after so many seconds of evolution.")
    ] = None,
    stagnation: options.Stagnation = None,
    max_size: Annotated[
        int | None,
        Option(
            help="The most features, constants and operators."
            "  [default: 120; a team's member 40; a policy 60]"
        ),
    ] = None,
    terminals: Annotated[
        list[str] | None,
        Option(metavar="A,B", help="The features to draw from; default stands for the usual ones."),
    ] = None,
    operators: Annotated[
        list[str] | None, Option(metavar="A,B", help="The operators to draw from, likewise.")
    ] = None,
    seed_rules: Annotated[
        list[str] | None,
        Option(metavar="RULE", help="Start from this file, run or built-in rule; repeat for more."),
    ] = None,
    fitness: Annotated[
        str | None, Option(help="mean, worst, cvar, or a function of --plugin.  [default: mean]")
    ] = None,
    selection: Annotated[
        str | None, Option(help="One of DEAP's, such as selLexicase, or a function of --plugin.")
    ] = None,
    crossover: Annotated[str | None, Option(help="Likewise, such as cxOnePoint.")] = None,
    mutation: Annotated[str | None, Option(help="Likewise, such as mutUniform.")] = None,
    ignore_setup_times: options.IgnoreSetupTimes = False,
    seeds: Annotated[
        int | None, Option(help="Make a study: repeat the run with so many seeds, from --seed on.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=A,B", help="Make a study of a setting's values; repeat it for more."),
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    cluster: options.ClusterFile = None,
    cache: options.Cache = None,
    *,
    tables: "TableOptions",
) -> None:
    """Evolve a rule on your plant, your instances or a bundled suite, test it and export it."""
    flags = {
        "suite": suite,
        "paths": paths,
        "generated": generated,
        "variants": variants,
        "heuristic": heuristic,
        "evolve": parts,
        "features": features,
        "seed": seed,
        "population": population,
        "generations": generations,
        "time_limit": time_limit,
        "stagnation": stagnation,
        "islands": islands,
        "team": team,
        "max_size": max_size,
        "terminals": ",".join(terminals) if terminals else None,
        "operators": ",".join(operators) if operators else None,
        "seed_rules": seed_rules or None,
        "fitness": fitness,
        "selection": selection,
        "crossover": crossover,
        "mutation": mutation,
        "ignore_setup_times": ignore_setup_times or None,
    }
    with stoppable() as work:
        from ...evolve import Settings
        from ...evolve.policies.settings import PolicySettings
        from ...evolve.runs.run_folder import RunFolder
        from ..running import starting
        from ..running.runs import driving, present

        kind: Any = PolicySettings if policy or starting.is_for_policy(config, suite) else Settings
        chosen = starting.chosen_settings(kind, config, flags, instances or [])
        design = starting.chosen_design(chosen.study, seeds, vary or [], config)
        with RunFolder(out) as folder:
            if kind is Settings:
                start = starting.prepared_start(folder, chosen, design, cache, tables)
            else:
                start = starting.prepared_policy_start(folder, chosen, design, tables)
            work.folder = folder
            with driving(
                folder,
                jobs=jobs,
                scheduler=scheduler,
                cluster_file=cluster,
                configured=chosen.cluster,
                cache=cache,
            ) as resources:
                start(resources)
            present(folder)
