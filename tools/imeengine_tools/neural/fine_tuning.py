"""Trains a network's last layers to pick the right candidate, beside the search's own scores."""

import random
import time
from collections.abc import Sequence

import torch
from torch import Tensor
from tqdm import tqdm

from imeengine.errors import ModelError
from imeengine_plugins.neural.judge import Judge
from imeengine_tools.neural.weight_fitting import Example, Weights, loss

# The last layers alone make a small file, and a backward pass that costs a third of the forward one.
_LAYERS = 2
_BATCH, _RATE, _MOST_EPOCHS = 8, 1e-4, 3


def _last_layers(judge: Judge) -> dict[str, Tensor]:
    stacks = [module for module in judge.network.modules() if isinstance(module, torch.nn.ModuleList)]
    if not stacks:
        raise ModelError(f"{judge.settings.model}: has no stack of layers to fine-tune")
    wanted = {id(parameter) for parameter in max(stacks, key=len)[-_LAYERS:].parameters()}
    return {
        name: parameter for name, parameter in judge.network.named_parameters() if id(parameter) in wanted
    }


def fine_tune(
    judge: Judge, examples: Sequence[Example], weights: Weights, seconds: float
) -> tuple[dict[str, Tensor], int]:
    """Change the judge. Return the parameters that changed, and how many examples there was time for."""
    parameters = _last_layers(judge)
    for parameter in parameters.values():
        parameter.data = parameter.data.clone()  # it was mapped from the model's file
        parameter.requires_grad_(True)
    optimiser = torch.optim.AdamW(parameters.values(), _RATE, weight_decay=0)
    draw = random.Random(0)
    order = [example for _ in range(_MOST_EPOCHS) for example in draw.sample(examples, len(examples))]
    began, seen = time.monotonic(), 0
    with tqdm(total=100, desc="fine-tuning", leave=False, disable=None) as bar:
        while order and (done := max(seen / len(order), (time.monotonic() - began) / seconds)) < 1:
            batch = order[seen : seen + _BATCH]
            optimiser.param_groups[0]["lr"] = _RATE * min(10 * done + 0.1, 1 - done)
            total = loss(batch, judge.evidence([example.case for example in batch]), weights)
            if total.requires_grad:
                torch.autograd.backward(total)
                torch.nn.utils.clip_grad_norm_(parameters.values(), 1.0)
                optimiser.step()
                optimiser.zero_grad()
            seen += len(batch)
            bar.update(int(100 * done) - bar.n)
    return {name: parameter.detach().cpu().contiguous() for name, parameter in parameters.items()}, seen
