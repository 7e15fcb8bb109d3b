"""A masked model under ONNX Runtime and 8-bit quantisation, for accuracy and speed.

It needs `pip install onnx onnxruntime`.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import onnx
import onnxruntime
import torch
from onnxruntime.quantization import quantize_dynamic

from benchmarks.compare import show
from imeengine.engine.model import Model
from imeengine_plugins.neural.reranker import NeuralReranker
from imeengine_tools.corpus.pairs import read_material
from imeengine_tools.neural import weight_fitting as weighing


class _Body(torch.nn.Module):
    """The embeddings stay outside, as they are most of the file and none of the time."""

    def __init__(self, network: Any) -> None:
        super().__init__()
        self.network = network

    def forward(self, embedded: torch.Tensor, mask: torch.Tensor) -> Any:
        return self.network(inputs_embeds=embedded, attention_mask=mask).logits


class _Exported:
    def __init__(self, network: Any, path: Path) -> None:
        self.device, self._embed = network.device, network.get_input_embeddings()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = torch.get_num_threads()
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")  # torch needs the cores too
        self._session = onnxruntime.InferenceSession(path, options)

    def __call__(self, input_ids: torch.Tensor, attention_mask: torch.Tensor) -> Any:
        inputs = {"embedded": self._embed(input_ids).numpy(), "mask": attention_mask.numpy()}
        return SimpleNamespace(logits=torch.from_numpy(self._session.run(None, inputs)[0]))


def _forms(network: Any, folder: Path) -> Iterator[tuple[str, Any]]:
    yield "torch", network
    whole, names = folder / "whole.onnx", ["embedded", "mask"]
    sample = network.get_input_embeddings()(torch.full((2, 4), 9)), torch.tensor([[1, 1, 1, 1], [1, 1, 1, 0]])
    axes = {name: {0: "rows", 1: "tokens"} for name in names}
    torch.onnx.export(
        _Body(network).eval(), sample, whole, input_names=names, dynamic_axes=axes, dynamo=False
    )
    yield "ONNX Runtime", _Exported(network, whole)
    quantised: dict[str, Callable[[str], bool]] = {
        "8 bits": lambda name: True,
        "8 bits, but for the last product of each layer, and the head": lambda name: (
            "/layer." in name and ("attention" in name or "intermediate" in name)
        ),
    }
    for title, is_wanted in quantised.items():
        nodes = [node.name for node in onnx.load(whole).graph.node if is_wanted(node.name)]
        small = folder / "small.onnx"
        quantize_dynamic(
            whole, small, ["MatMul"], per_channel=True, reduce_range=True, nodes_to_quantize=nodes
        )
        yield f"ONNX Runtime, {title}", _Exported(network, small)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", help="made by `imeengine-train neural`")
    parser.add_argument("text", type=Path, help="pairs or text that its base has not seen")
    options = parser.parse_args()
    model = Model.load(options.model)
    [(_, plugin, weight)] = model.slow_rerankers
    assert isinstance(plugin, NeuralReranker)
    judge, base = plugin.judge, model.for_typing(at_space=False)
    examples = weighing.examples_of(base, read_material(base, [options.text]), plugin.settings.margin)
    weights = weighing.Weights(1, weight, plugin.settings.token_bonus)
    rows = [["", f"Wrong of {examples.size:,}", "Seconds"], ["No network", str(examples.wrong), ""]]
    with tempfile.TemporaryDirectory() as folder:
        for title, network in _forms(judge.network, Path(folder)):
            judge.network, began = network, time.perf_counter()
            wrong = weighing.wrong_with(examples, weighing.evidence_of(judge, examples), weights)
            rows.append([title, str(wrong), f"{time.perf_counter() - began:.0f}"])
    show(rows)


if __name__ == "__main__":
    main()
