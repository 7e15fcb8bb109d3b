"""`embed`."""

from argparse import Namespace

from imeengine.cli.running import say
from imeengine.errors import InputError
from imeengine.evaluation.metrics import cer
from imeengine.lexicon.grammar import END
from imeengine.model_files.manifest import read_manifest
from imeengine_tools.corpus.pairs import LEAST_SENTENCES
from imeengine_tools.adaptation.method_selection import judged
from imeengine_tools.cli.corpus_options import annotated
from imeengine_tools.corpus.annotation import derive_pair
from imeengine_tools.embedding.descent import DIMENSION_STEP
from imeengine_tools.embedding.storage import save_vectors
from imeengine_tools.embedding.training import Settings, epochs_for, train
from imeengine_tools.model_folder import CONTEXT, new_id, new_model

_FILE = "context.bin"
_WEIGHTS = (0.5, 0.25, 1.0, 2.0, 4.0)  # the first wins a tie
_HELD_OUT_WORDS = 50_000


def embed(arguments: Namespace) -> None:
    if arguments.dimensions % DIMENSION_STEP:
        raise InputError(f"--dimensions must be a multiple of {DIMENSION_STEP}")
    base = read_manifest(arguments.model)
    has_one = any(spec.id == CONTEXT for spec in base.plugins)
    plugin = {"id": new_id(base, CONTEXT) if has_one else CONTEXT, "name": CONTEXT, "file": _FILE}
    with new_model(arguments.output, arguments.model) as draft, annotated(arguments) as corpus:
        counts = corpus.token_counts()
        if counts[END] < LEAST_SENTENCES:
            raise InputError(
                f"the text is too little: {counts[END]} sentences, where at least {LEAST_SENTENCES} "
                "are needed and tens of thousands work well"
            )
        epochs = arguments.epochs or epochs_for(counts.sum())
        fold = corpus.held_out(_HELD_OUT_WORDS)[0]
        vectors = train(corpus, Settings(arguments.vocabulary, arguments.dimensions, epochs), fold)
        save_vectors(draft.folder / _FILE, vectors)
        pairs = [derive_pair(corpus.model, text) for shard in corpus.shards for text in shard.held(fold)]
        rates = {}
        for weight in (0.0, *_WEIGHTS):
            draft.describe({"plugin": [plugin | {"weight": weight}]})
            rates[weight] = cer(judged(draft.folder, pairs))
        weight = min(_WEIGHTS, key=rates.__getitem__)
        draft.describe({"plugin": [plugin | {"weight": weight}]})
    before, after = rates[0], rates[weight]
    say(f"CER {before:.2f} -> {after:.2f} on {len(pairs):,} held-out sentences that set the weight")
    if after >= before:
        say("This does not help on them. More text, or text less like the base model's, may.")
    size = len(vectors.vocabulary)
    say(f"wrote {arguments.output}: vectors for {size:,} words, as {plugin['id']}={weight:g}")
