"""Sample a finished fit, and gather its chains into a dataset that carries the draws."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset
from lithotherm.retrieval.problem import Problem
from lithotherm.retrieval.sampling import summary
from lithotherm.retrieval.sampling.chain import run_chain
from lithotherm.retrieval.sampling.settings import Sampling
from lithotherm.retrieval.settings import Config


class Sampler:
    """The posterior of a dataset's fit, with its misfits linear about the published values."""

    def __init__(self, config: Config, dataset: Dataset, root: str | Path = ".") -> None:
        if not dataset.uncertainty.labels:
            raise InputError(
                f'The fit "{dataset.name}" has no covariance, and so no posterior to sample. '
                "Set sampling.fit to a statistical fit that has free parameters."
            )
        self.dataset = dataset
        self.settings: Sampling = config.section("sampling")
        self.problem = Problem(config, dataset.name, dataset.residuals, root)
        self.about = self.problem.linearise(self.problem.values_in(dataset.phase_set))
        self._columns = [f"{free.phase}:{free.name}" for free in self.problem.free]

    def chain(self, number: int) -> pd.DataFrame:
        """Return a row a draw: the sampler's record, and each `phase:parameter` in SI."""
        settings = self.settings
        steps, record = run_chain(
            self.about.linear, settings.seed, number, settings.draws, settings.warm_up
        )
        values = self.about.values + steps * self.problem.scales
        record.insert(0, "chain", number)
        return record.join(pd.DataFrame(values, columns=self._columns))

    def gather(self, chains: Sequence[pd.DataFrame]) -> Dataset:
        """Return the dataset with the tables `draws`, `chains`, `intervals` and `predictions`."""
        dataset, draws = self.dataset, pd.concat(chains, ignore_index=True)
        values = draws[self._columns].to_numpy()
        intervals = summary.intervals(dataset, values.reshape(len(chains), -1, values.shape[1]))
        tables = {
            "draws": draws[["chain", *self._columns]],
            "chains": summary.chains(draws),
            "intervals": intervals,
            "predictions": summary.predictions(dataset, self.problem, self.about, values),
            "omitted": dataset.tables["omitted"],
        }
        outcome = {"problems": summary.problems(intervals, tables["chains"])}
        metadata = dataset.metadata | {"sampling": self.settings.model_dump() | outcome}
        return Dataset(dataset.phase_set, dataset.uncertainty, dataset.provenance, tables, metadata)
