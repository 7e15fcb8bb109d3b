"""`tune`."""

from argparse import Namespace

from imeengine.cli.streams import say
from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine_tools.corpus.pairs import read_pairs_or_text
from imeengine_tools.model_folder import new_model
from imeengine_tools.tuning import mert


def tune(arguments: Namespace) -> None:
    with new_model(arguments.output, arguments.model) as draft:
        model = Model.load(arguments.model)
        if len(model.scoring) < 2:
            raise InputError("the model has only one plugin, so there are no weights to balance")
        only, ids = arguments.only or (), list(mert.weights_of(model))
        if unknown := [name for name in only if name not in ids]:
            raise InputError(f"--only {unknown[0]}: the plugins with a weight to tune are {', '.join(ids)}")
        pairs = read_pairs_or_text(model, arguments.text, arguments.encoding)
        check = mert.cross_validate(model, pairs, only)
        is_real_gain = check.interval[0] > 0
        weights = mert.tune(model, pairs, only) if is_real_gain else mert.weights_of(model)
        draft.describe({"plugin": [{"id": name, "weight": weight} for name, weight in weights.items()]})
    say(f"on {len(pairs):,} held-out rows, each half converted with weights tuned on the other:")
    say("\n".join(f"  {line}" for line in check.describe()))
    if not is_real_gain:
        say("That is no gain beyond noise, so the old weights are kept. More text may show one.")
    say(" ".join(f"{name}={weight:g}" for name, weight in weights.items()))
    say(f"wrote {arguments.output}")
