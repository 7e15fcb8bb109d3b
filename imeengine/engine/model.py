"""A model in memory: its lexicon, its weighted plugins, and searchers that run them."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from imeengine.engine import default_sources
from imeengine.engine.analyzer import Analyzer
from imeengine.engine.next_words import NextWords
from imeengine.engine.plugin_selection import PluginRequest, choose_plugins
from imeengine.errors import InputError
from imeengine.lexicon.lexicon import Lexicon
from imeengine.model_files.manifest import Beam, Manifest, ModelName, PluginSpec, read_manifest
from imeengine.plugin_api import registry
from imeengine.plugin_api.bases import CandidateSource, LatticeScorer, Plugin, Reranker, Scorer, WordSource
from imeengine.plugin_api.loaded import Loaded
from imeengine.plugin_api.slow_reranker import SlowReranker
from imeengine.search.kernel import Reach
from imeengine.search.searcher_pool import SearcherPool

FAST_BEAM = Beam(width=5, margin=8.0)
_LARGEST_WEIGHT = 10**6  # so that no score overflows


def _of_kind(plugins: Iterable[Loaded], *kinds: type[Plugin]) -> list[Loaded]:
    return [loaded for loaded in plugins if loaded.weight and isinstance(loaded.plugin, kinds)]


class Model:
    """Read-only, and not part of the public interface: programs use `Engine`."""

    def __init__(
        self,
        manifest: Manifest,
        lexicon: Lexicon,
        plugins: Sequence[Loaded],
        asked_weights: Mapping[str, float] | None = None,
    ) -> None:
        """`asked_weights` are those of plugins that a front end may add later. 0 keeps one switched off."""
        for loaded in plugins:
            if not abs(loaded.weight) <= _LARGEST_WEIGHT:
                raise InputError(f"the weight of plugin {loaded.id!r} must be within ±{_LARGEST_WEIGHT:,}")
        self.manifest = manifest
        self.lexicon = lexicon
        self._weights = {loaded.id: loaded.weight for loaded in plugins} | dict(asked_weights or {})
        self.scoring = _of_kind(plugins, Scorer, LatticeScorer, Reranker)
        self.scorers, self.rerankers = _of_kind(plugins, Scorer), _of_kind(plugins, Reranker)
        self.sources = _of_kind(plugins, WordSource, CandidateSource)
        self.kernels = [(loaded.kernel(), loaded.weight) for loaded in self.scorers]
        self.lattice_scorers = _of_kind(plugins, LatticeScorer)
        lattice_kernels = [(loaded.lattice_kernel(), loaded.weight) for loaded in self.lattice_scorers]
        self.searchers = SearcherPool(lexicon, self.kernels, manifest.beam, lattice_kernels)
        self.analyzer = Analyzer(lexicon)
        self.next_words = NextWords(lexicon, self.scorers)

    @classmethod
    def load(
        cls,
        name: ModelName = None,
        requests: Iterable[PluginRequest] = (),
        fast: bool = False,
        beam: Mapping[str, float] | None = None,
    ) -> "Model":
        """`beam` overrides the model's `[search]` table."""
        manifest = read_manifest(name)
        try:
            manifest = manifest._replace(beam=(FAST_BEAM if fast else manifest.beam).changed(beam or {}))
        except ValueError as error:
            raise InputError(str(error)) from error
        specs, given = choose_plugins(manifest, requests, fast)
        lexicon = Lexicon(manifest.lexicon, manifest.word_lists)
        plugins = [registry.create(spec, lexicon) for spec in specs if spec.weight]
        return cls(manifest, lexicon, plugins + given, {spec.id: spec.weight for spec in specs})

    @cached_property
    def for_romaji(self) -> "Model":
        """This model with the sources that repair slipped keys."""
        return self.with_sources(*default_sources.FOR_ROMAJI)

    @property
    def has_second_pass(self) -> bool:
        return bool(self.lattice_scorers) or any(kernel.reach == Reach.TEXT for kernel, _ in self.kernels)

    @property
    def candidate_sources(self) -> list[Loaded]:
        return _of_kind(self.sources, CandidateSource)

    @property
    def slow_rerankers(self) -> list[Loaded]:
        return _of_kind(self.rerankers, SlowReranker)

    def load_slow_rerankers(self) -> None:
        """They would otherwise wait for the first line that needs them, and a failure be blamed on it."""
        for loaded in self.rerankers:
            if isinstance(loaded.plugin, SlowReranker):
                loaded.plugin.prepare()

    def _copy(self) -> "Model":
        model = copy.copy(self)
        vars(model).pop("for_romaji", None)  # it would lack the change
        return model

    def with_sources(self, *sources: str | Loaded, **options: object) -> "Model":
        """Return this model with more sources. Those that are named are made with `options`."""

        def made(name: str) -> Loaded:
            spec = PluginSpec(name, name, self._weights.get(name, 1.0), options, self.manifest.folder)
            return registry.create(spec, self.lexicon)

        kept = [loaded for loaded in self.sources if loaded.id not in sources]
        added = [made(each) if isinstance(each, str) else each for each in sources]
        model = self._copy()
        model.sources = _of_kind(kept + added, WordSource, CandidateSource)
        return model

    def without_python_plugins(self) -> "Model":
        """Return what is left to convert with when a plugin has failed."""
        compiled = [loaded for loaded in self.scorers if not loaded.kernel().is_python]
        compiled += [loaded for loaded in self.lattice_scorers if not loaded.lattice_kernel().is_python]
        model = Model(self.manifest, self.lexicon, compiled, self._weights)
        return model.with_sources(*default_sources.EVERYWHERE)

    def for_typing(self, at_space: bool) -> "Model":
        """Return a copy in which slow rerankers keep to their time at Space, or are left out."""
        model = self._copy()
        model.rerankers = [
            loaded._replace(plugin=loaded.plugin.in_time())
            if isinstance(loaded.plugin, SlowReranker)
            else loaded
            for loaded in self.rerankers
            if at_space or not isinstance(loaded.plugin, SlowReranker)
        ]
        return model
