"""Opens a network as the kind of judge that its options name. Only then is torch imported."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from imeengine_plugins.neural.loading import reporting, require_extra
from imeengine_plugins.neural.options import CAUSAL, MASKED, PROMPTED, NeuralOptions

if TYPE_CHECKING:
    from imeengine_plugins.neural.judge import Judge


def open_judge(settings: NeuralOptions) -> "Judge":
    require_extra()
    from imeengine_plugins.neural.causal import CausalJudge, PromptedJudge
    from imeengine_plugins.neural.masked import MaskedJudge

    kinds: dict[str, Callable[[NeuralOptions], Judge]]
    kinds = {MASKED: MaskedJudge, CAUSAL: CausalJudge, PROMPTED: PromptedJudge}
    with reporting(settings.model, f"cannot be used as a {settings.kind} language model"):
        return kinds[settings.kind](settings)
