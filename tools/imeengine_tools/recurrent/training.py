"""Runs the network over its text, with progress, and with a checkpoint from which it resumes."""

import logging
import math
import pickle
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import torch
import xxhash
from tqdm import tqdm

from imeengine.errors import InputError
from imeengine.files.atomic_write import replacing
from imeengine_tools.corpus.shards import Corpus, Fold
from imeengine_tools.numpy_helpers import Array
from imeengine_tools.recurrent.network import Network, State
from imeengine_tools.recurrent.objective import Objective
from imeengine_tools.recurrent.options import RecurrentOptions
from imeengine_tools.recurrent.parts import divide_words
from imeengine_tools.recurrent.text_stream import TextStream

_METHOD = 2  # raise it when a change makes older checkpoints meaningless
_WORDS_A_LANE = 24  # how far back a gradient reaches
_MOST_LANES, _LEAST_STEPS_A_PASS = 128, 300
_RATE = 0.003  # Adam's
_WARM_UP_STEPS = 100
_COOLING = 0.4  # the last share of training, over which both rates fall to nothing
_LARGEST_GRADIENT = 1.0  # for each word
_CHECKPOINT_SECONDS = 60

log = logging.getLogger(__name__)


class Training:
    """A checkpoint is named by the text and the network's shape, so `passes` may change between runs."""

    def __init__(
        self, corpus: Corpus, options: RecurrentOptions, folder: Path, without: Fold | None = None
    ) -> None:
        torch.manual_seed(0)
        words = divide_words(corpus.model.lexicon, corpus.token_counts(without), options)
        vocabulary, self.listed = words.vocabulary, words.listed
        self._text = text = TextStream(corpus, vocabulary, without)
        counts = np.bincount(text.one_pass(0), minlength=len(vocabulary)) + 1
        unigram = counts / counts.sum()
        device = torch.accelerator.current_accelerator(check_available=True) or "cpu"
        self.network = Network(words, unigram, options.units, options.dimensions).to(device)
        self._objective = Objective(self.network, vocabulary, unigram)
        self._optimiser = torch.optim.Adam(self.network.parameters(), _RATE, betas=(0.9, 0.99))
        self._lanes = int(np.clip(len(text.words) // (_WORDS_A_LANE * _LEAST_STEPS_A_PASS), 1, _MOST_LANES))
        self._steps_a_pass = max(1, len(text.words) // (_WORDS_A_LANE * self._lanes))
        self._steps = max(1, round(options.passes * self._steps_a_pass))
        self._step = 0
        self._state = self.network.empty_state(self._lanes)
        name = xxhash.xxh3_64_hexdigest(
            repr((_METHOD, text.digest(), vocabulary.words, len(self.listed), options[:3])).encode()
        )
        self.checkpoint = folder / f"recurrent-{name}.checkpoint"

    def run(self) -> Network:
        torch.set_flush_denormal(True)  # tiny gradients would otherwise slow a CPU severalfold
        self._resume()
        saved_at, nats = time.monotonic(), []
        words = self._lanes * _WORDS_A_LANE
        with tqdm(
            total=self._steps * words,
            initial=self._step * words,
            unit=" words",
            unit_scale=True,
            disable=None,
        ) as bar:
            for batch in self._batches():
                try:
                    nats.append(self._learn(batch))
                except KeyboardInterrupt:  # half a step does no harm
                    self._save()
                    log.info("recurrent: stopped; the same command goes on from here")
                    raise
                bar.update(words)
                if time.monotonic() - saved_at > _CHECKPOINT_SECONDS or self._step == self._steps:
                    self._save()
                    done = f"{self._step * words:,} of {self._steps * words:,} words"
                    perplexity = f"training perplexity {math.exp(np.mean(nats)):.1f}"
                    bar.set_postfix_str(perplexity)
                    if bar.disable:  # there is no terminal
                        log.info("recurrent: %s, %s", done, perplexity)
                    saved_at, nats = time.monotonic(), []
        torch.set_flush_denormal(False)
        return self.network

    def _batches(self) -> Iterator[Array]:
        """Each lane reads its own part of a pass. A batch's last words are the next one's first."""
        while self._step < self._steps:
            number, first = divmod(self._step, self._steps_a_pass)
            lanes = np.resize(
                self._text.one_pass(number), (self._lanes, self._steps_a_pass * _WORDS_A_LANE + 1)
            )
            for step in range(first, min(self._steps_a_pass, first + self._steps - self._step)):
                yield lanes[:, step * _WORDS_A_LANE : (step + 1) * _WORDS_A_LANE + 1].T

    def _learn(self, batch: Array) -> float:
        share = min((self._step + 1) / _WARM_UP_STEPS, 1, (1 - self._step / self._steps) / _COOLING)
        self._optimiser.param_groups[0]["lr"] = _RATE * share
        self._optimiser.zero_grad()
        loss, nats, self._state, used = self._objective(batch, self._state, np.random.default_rng(self._step))
        torch.autograd.backward(loss)
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), _LARGEST_GRADIENT * batch.size)
        self._optimiser.step()
        self.network.descend(used, share)
        self._step += 1
        return nats

    def _save(self) -> None:
        parts = {"network": self.network.state_dict(), "optimiser": self._optimiser.state_dict()}
        with replacing(self.checkpoint, private=True) as file:
            torch.save(parts | {"step": self._step, "state": tuple(self._state)}, file)

    def _resume(self) -> None:
        if not self.checkpoint.exists():
            return
        try:
            saved: Any = torch.load(self.checkpoint, self.network.parts.device, weights_only=True)
        except (RuntimeError, EOFError, pickle.UnpicklingError) as error:
            raise InputError(f"{self.checkpoint}: damaged; delete it to train from the start") from error
        self.network.load_state_dict(saved["network"])
        self._optimiser.load_state_dict(saved["optimiser"])
        self._step, self._state = saved["step"], State(*saved["state"])
        log.info("recurrent: resuming from %s", self.checkpoint)
