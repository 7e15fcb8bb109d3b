"""Opens a Hugging Face model: from safetensors only, with none of its own code, and offline if it can."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from imeengine.errors import ImeError, ModelError
from imeengine_plugins.neural.options import MASKED, NeuralOptions

_FILES = ["*.json", "*.safetensors", "*.model", "vocab.txt", "merges.txt"]
_OTHER_EXPORTS = ["*/*"]


def require_extra() -> None:
    if not all(map(find_spec, ("torch", "transformers"))):
        raise ImeError("a neural model needs the `neural` extra: pip install '.[neural]'")


@contextmanager
def reporting(name: str, what: str) -> Iterator[None]:
    """These libraries raise every kind of error, in many lines."""
    try:
        yield
    except (ImeError, MemoryError):
        raise
    except Exception as error:
        cause = next(filter(None, str(error).splitlines()), type(error).__name__)
        raise ModelError(f"{name}: {what}: {cause[:300]}") from error


def fetch(name: str, revision: str = "") -> Path:
    """Return the folder of a model's files. That of a model from the hub is named by its revision."""
    if Path(name).is_dir():
        return Path(name)
    if Path(name).is_absolute() or name.startswith(".") or name.count("/") > 1 or Path(name).exists():
        raise ModelError(f"{name}: there is no such folder")
    from huggingface_hub import snapshot_download

    logging.getLogger("huggingface_hub").setLevel(logging.ERROR)
    wanted: dict[str, Any] = {"revision": revision or None, "allow_patterns": _FILES}
    wanted["ignore_patterns"] = _OTHER_EXPORTS
    try:
        folder = Path(snapshot_download(name, local_files_only=True, **wanted))
        if any(folder.glob("*.safetensors")):
            return folder
    except (OSError, ValueError):
        pass  # it has not been fetched yet
    with reporting(name, "is no folder, and cannot be fetched from the Hugging Face hub"):
        return Path(snapshot_download(name, **wanted))


def read_config(name: str, folder: Path) -> Any:
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    if not any(folder.glob("*.safetensors")):
        raise ModelError(f"{name}: has no .safetensors file, and other formats can run code as they load")
    with reporting(name, "transformers cannot open it without the model's own code, or at all"):
        return transformers.AutoConfig.from_pretrained(folder, trust_remote_code=False)


def load(settings: NeuralOptions) -> tuple[Any, Any]:
    """Return the network, on its device, and its tokenizer."""
    require_extra()
    import torch
    from safetensors.torch import load_file
    from transformers import AutoModelForCausalLM, AutoModelForMaskedLM, AutoTokenizer

    folder = fetch(settings.model, settings.revision)
    config = read_config(settings.model, folder)
    maker: Any = AutoModelForMaskedLM if settings.kind == MASKED else AutoModelForCausalLM
    safely = {"trust_remote_code": False, "local_files_only": True}
    with reporting(settings.model, f"cannot be loaded as a {settings.kind} language model"):
        tokenizer = AutoTokenizer.from_pretrained(folder, **safely)
        network, report = maker.from_pretrained(
            folder,
            config=config,
            use_safetensors=True,
            dtype=torch.float32,
            attn_implementation="eager",  # or its config could name a kernel to fetch and run
            output_loading_info=True,
            **safely,
        )
        if report["missing_keys"]:
            raise ValueError(f"it has no weights for {min(report['missing_keys'])}")
    if settings.file:
        with reporting(settings.file, f"holds no weights for {settings.model}"):
            if unexpected := network.load_state_dict(
                load_file(settings.file), strict=False, assign=True
            ).unexpected_keys:
                raise ValueError(unexpected[0])
    with reporting(settings.model, "cannot run on that device"):
        device = settings.device or torch.accelerator.current_accelerator(check_available=True) or "cpu"
        return network.to(device).eval().requires_grad_(False), tokenizer
