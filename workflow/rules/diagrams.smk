# One job draws the diagrams of one chapter, and depends only on the datasets that they show.

from lithotherm.diagrams.settings import batches
from lithotherm.phases.sets import with_bases
from lithotherm.workflow.fingerprints import of_values

BATCHES = batches(SETTINGS.section("diagrams"), SETTINGS.fits)
TARGETS += [done(f"results/{batch.folder}") for batch in BATCHES.values()]
DRAW = stage("diagrams", "{wildcards.chapter:q} --config config.yaml", settings=[])


def datasets_drawn(wildcards):
    names = BATCHES[wildcards.chapter].datasets
    printed = [f"raw_data/published/{name}" for name in names if name not in SETTINGS.fits]
    fitted = [done(folder_of(name)) for name in names if name in SETTINGS.fits]
    return fitted + files_in(*with_bases(*printed))


def diagrams_drawn(wildcards):
    diagrams = BATCHES[wildcards.chapter].diagrams
    return of_values({name: spec.model_dump(mode="json") for name, spec in diagrams.items()})


rule draw_diagrams:
    """Draw the diagrams of one chapter of the report."""
    input:
        datasets_drawn,
    output:
        done("results/diagrams/{chapter,[^/]+}"),
    log:
        "logs/draw_diagrams/{chapter}.log",
    priority: 5
    threads: 1
    resources:
        mem_mb=800,
        runtime=10,
    params:
        diagrams=diagrams_drawn,
    shell:
        DRAW


use rule draw_diagrams as draw_system with:
    output:
        done("results/systems/{chapter,[^/]+}/figures"),
    log:
        "logs/draw_system/{chapter}.log",
    priority: 0
