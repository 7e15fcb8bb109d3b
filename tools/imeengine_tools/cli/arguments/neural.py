"""The arguments of `neural`."""

from pathlib import Path
from typing import Any

from imeengine.cli.argument_types import add_encoding, whole_number
from imeengine_tools.cli.arguments.shared import add_base, add_tool


def add_commands(commands: Any) -> None:
    summary = "add a Hugging Face language model to a model, as a reranker"
    parser = add_tool(
        commands, "neural", "neural:neural", summary, "neural FacebookAI/xlm-roberta-base -o xlmr"
    )
    parser.add_argument("name", metavar="NAME_OR_DIR", help="a model on the hub, or a folder that holds one")
    add_base(parser)
    parser.add_argument(
        "--pairs",
        "--text",
        nargs="+",
        action="extend",
        type=Path,
        metavar="TEXT_OR_PAIRS",
        help="sets the weight; it should be new to the base model (default: a small set of our own)",
    )
    parser.add_argument(
        "--fine-tune",
        nargs="?",
        const=5,
        type=whole_number(1, 10_000),
        metavar="MINUTES",
        help="also train the network on that text, for at most so long (default: 5)",
    )
    parser.add_argument("--revision", default="", metavar="R", help="a branch, tag or commit on the hub")
    parser.add_argument("--kind", choices=("masked", "causal", "prompted"), help="default: from its config")
    text = "the prompt of a converter, with {katakana} and {context}; or zenz-v3, zenz-v2.5 or jinen"
    parser.add_argument("--template", metavar="T", help=text)
    add_encoding(parser)
