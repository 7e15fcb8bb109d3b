"""`embed`."""

from argparse import Namespace

from imeengine.cli.streams import say
from imeengine.engine.model import Model
from imeengine.errors import InputError
from imeengine.evaluation.metrics import cer
from imeengine.lexicon.grammar import END
from imeengine.model_files.manifest import read_manifest
from imeengine_tools.cli.corpus_options import annotated
from imeengine_tools.corpus.annotation import derive_pair
from imeengine_tools.corpus.pairs import LEAST_SENTENCES
from imeengine_tools.embedding.descent import DIMENSION_STEP
from imeengine_tools.embedding.storage import save_vectors
from imeengine_tools.embedding.training import VectorOptions, epochs_for, train
from imeengine_tools.model_folder import CONTEXT, free_id, new_model
from imeengine_tools.tuning.judging import judged, reweighted
from imeengine_tools.tuning.single_weight import best_weight

_FILE = "context.bin"
_HELD_OUT_WORDS = 50_000


def embed(arguments: Namespace) -> None:
    if arguments.dimensions % DIMENSION_STEP:
        raise InputError(f"--dimensions must be a multiple of {DIMENSION_STEP}")
    plugin = {"id": free_id(read_manifest(arguments.model), CONTEXT), "name": CONTEXT, "file": _FILE}
    with new_model(arguments.output, arguments.model) as draft, annotated(arguments) as corpus:
        counts = corpus.token_counts()
        if counts[END] < LEAST_SENTENCES:
            raise InputError(
                f"the text is too little: {counts[END]} sentences, where at least {LEAST_SENTENCES} "
                "are needed and tens of thousands work well"
            )
        epochs = arguments.epochs or epochs_for(counts.sum())
        fold = corpus.held_out(_HELD_OUT_WORDS)[0]
        vectors = train(corpus, VectorOptions(arguments.vocabulary, arguments.dimensions, epochs), fold)
        save_vectors(draft.folder / _FILE, vectors)
        pairs = [derive_pair(corpus.model, text) for shard in corpus.shards for text in shard.held(fold)]
        draft.describe({"plugin": [plugin]})
        model = Model.load(draft.folder)
        weight = best_weight(model, plugin["id"], pairs)
        draft.describe({"plugin": [plugin | {"weight": weight}]})
        before, after = (cer(judged(reweighted(model, {plugin["id"]: each}), pairs)) for each in (0, weight))
    say(f"CER {before:.2f} -> {after:.2f} on {len(pairs):,} held-out sentences that set the weight")
    if after >= before:
        say("This does not help on them. More text, or text less like the base model's, may.")
    size = len(vectors.vocabulary)
    say(f"wrote {arguments.output}: vectors for {size:,} words, as {plugin['id']}={weight:g}")
