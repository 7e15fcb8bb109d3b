"""Every method of adaptation, by domain and by amount of text (Gao et al. 2006; Suzuki and Gao 2005)."""

import tempfile
import time
from collections.abc import Callable
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

from imeengine.evaluation.comparison import by_block, compare
from imeengine.evaluation.metrics import Judgement
from imeengine.model_files.manifest import FILE_NAME
from imeengine_tools.adaptation.builder import AdaptationOptions, ModelBuilder
from imeengine_tools.adaptation.method_selection import MethodSelection
from imeengine_tools.adaptation.similarity import entropies
from imeengine_tools.corpus.annotation import derive_pair
from imeengine_tools.corpus.pairs import Split
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.corpus.text import file_pairs, file_sentences, find_files
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.discriminative import methods
from imeengine_tools.discriminative.blasso import Blasso
from imeengine_tools.discriminative.exp_loss import ExpLoss
from imeengine_tools.discriminative.features import without_headwords
from imeengine_tools.experiments.adaptation_report import Cell, write_report
from imeengine_tools.experiments.reranking import SharedLists
from imeengine_tools.experiments.study_setup import StudySetup
from imeengine_tools.experiments.text import take_sentences
from imeengine_tools.lm.backoff import save_models
from imeengine_tools.lm.kneser_ney import kneser_ney
from imeengine_tools.model_folder import new_model, with_word_model
from imeengine_tools.tuning.judging import judged
from imeengine_tools.workers import Workers

SIZES = (800, 8_000, 72_000)
_METHODS = ("li", "class", *methods.METHODS, "auto")
_ABLATED = ("f-boosting", "blasso")
_SIMILARITY_SENTENCES = 80_000
_SIMILARITY_VOCABULARY = 60_000
_TRUE_READINGS = None  # in place of a domain's name


def _background_model(setup: StudySetup) -> Path:
    folder = setup.work / "background"
    if not (folder / FILE_NAME).exists():
        sources = [
            (file_sentences(file, setup.encoding), 1.0)
            for file in find_files([setup.folders[setup.background]])
        ]
        corpus = Corpus.annotate(setup.analyser, sources, setup.cache / "shards", setup.workers)
        vocabulary = Vocabulary.most_frequent(corpus.model.lexicon, corpus.token_counts())
        with new_model(folder, setup.base) as draft:
            model = kneser_ney(corpus.counts(vocabulary, 3), vocabulary.uniform())
            save_models(draft.folder / "words.bin", vocabulary, {"": model})
            draft.describe(with_word_model({"name": "kn", "file": "words.bin"}))
    return folder


def _split(setup: StudySetup, domain: str | None) -> Split:
    if domain is _TRUE_READINGS:
        training, test = (file_pairs(path, setup.encoding) for path in setup.pairs)
        held_out = max(1, min(setup.held_out, len(training) // 5))
        return Split(training[:-held_out], training[-held_out:], test)
    text, model = setup.shuffled(domain), setup.analyser
    test, tuning, training = (
        [derive_pair(model, sentence) for sentence in take_sentences(text, count)]
        for count in (setup.held_out, setup.held_out, max(setup.amounts(SIZES)))
    )
    return Split(training, tuning, test)


class _Domain:
    """Nothing is read or decoded until a result is found to be missing."""

    def __init__(self, setup: StudySetup, domain: str | None, scratch: Path) -> None:
        self._base = base = setup.work / "background"
        self._scratch = scratch
        self._cache = setup.work / "lists"
        self.split = cache(partial(_split, setup, domain))
        self._before: Callable[[], list[Judgement]] = cache(lambda: judged(base, self.split().test))
        self._shared: Callable[[], SharedLists] = cache(lambda: SharedLists(base, self.split().test))
        self._trials = cache(self._make_trials)

    def _make_trials(self, size: int) -> MethodSelection:
        self._trials.cache_clear()
        training, tuning, _ = self.split()
        builder = ModelBuilder(
            self._scratch / str(size), training[:size], AdaptationOptions(self._base, adds_words=False)
        )
        return MethodSelection(builder, tuning, Workers(), self._cache)

    def baseline(self) -> dict[str, Any]:
        lists = self._shared().lists
        return {"oracle": lists.cer(lists.references), "available": len(self.split().training)}

    def measure(self, size: int, method: str) -> dict[str, Any]:
        trials = self._trials(size)
        if method in methods.METHODS:
            _ = trials.lists  # decoded once for all trainers, and not part of their time
        began = time.process_time()
        chosen = trials.best() if method == "auto" else method
        design = trials.design(chosen)
        result: dict[str, Any] = {"seconds": time.process_time() - began, "chosen": chosen}
        folder = trials.builder.trial(design)
        if method == "li":
            result["reranked"], result["sweep"] = self._shared().interpolated(folder, design.shares[1])
        elif method in methods.METHODS:
            result |= self._of_trainer(trials, method)
        after = judged(folder, self.split().test)
        return result | compare(self._before(), after)._asdict() | {"blocks": by_block(after).tolist()}

    def _of_trainer(self, trials: MethodSelection, method: str) -> dict[str, Any]:
        linear, run = trials.trained[method]
        result: dict[str, Any] = {"curve": run.curve, "features": int((linear.weights != 0).sum())}
        result["reranked"], result["sweep"] = self._shared().trained(linear, run)
        training, tuning = trials.lists
        if method in _ABLATED:
            plain, _ = methods.train(
                method, training.with_features(without_headwords(training.features)), tuning
            )
            lists = self._shared().lists.with_features(plain.features)
            result["no_headwords"] = lists.cer(lists.best(lists.scores(plain.weights)))
        if method == "blasso":  # its run again, to count what the checkpoints do not show
            blasso = Blasso(ExpLoss(training.with_features(linear.features)), run.setting)
            counts = [0, *(blasso.backward_steps for _ in islice(blasso.steps(), run.curve[-1].iteration))]
            result["backward"] = [counts[point.iteration] for point in run.curve]
            result["stopped"] = run.best.iteration, counts[run.best.iteration]
        return result


def _cells(setup: StudySetup, domain: str | None) -> list[Cell]:
    name = setup.pairs[1].stem if domain is _TRUE_READINGS else domain
    key = f"adaptation-{'pairs' if domain is _TRUE_READINGS else f'of-{domain}'}"
    with tempfile.TemporaryDirectory(dir=setup.work) as scratch:
        study = _Domain(setup, domain, Path(scratch))
        baseline = setup.result(f"{key}-{max(setup.amounts(SIZES))}", study.baseline)
        sizes = [baseline["available"]] if domain is _TRUE_READINGS else setup.amounts(SIZES)
        return [
            Cell(
                name,
                size,
                domain is not _TRUE_READINGS,
                baseline["oracle"],
                {m: setup.result(f"{key}-{size}-{m}", partial(study.measure, size, m)) for m in _METHODS},
            )
            for size in sizes
        ]


def _similarity(setup: StudySetup, names: list[str]) -> Any:
    sources = ((islice(setup.shuffled(name), _SIMILARITY_SENTENCES), 1.0) for name in names)
    corpus = Corpus.annotate(setup.analyser, sources, setup.cache / "shards", setup.workers)
    return entropies(corpus, names, _SIMILARITY_VOCABULARY).tolist()


def run(setup: StudySetup) -> Path:
    domains = setup.domains()
    _background_model(setup)
    jobs = [*domains, *([_TRUE_READINGS] if setup.pairs else [])]
    cells = [cell for part in setup.workers.map(partial(_cells, setup), jobs, "domains") for cell in part]
    names = [setup.background, *domains]
    return write_report(setup, cells, names, setup.result("similarity", partial(_similarity, setup, names)))
