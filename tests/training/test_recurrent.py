"""The recurrent network's kernel against plain arithmetic, and the text that it is trained on. No torch."""

import numpy as np
import pytest

from imeengine import Engine, ModelError, check_plugin
from imeengine.engine.engine import model_of
from imeengine.lexicon.grammar import START, UNKNOWN
from imeengine.model_files.array_file import ArrayFile
from imeengine_plugins.kernels.recurrent import RecurrentKernel
from imeengine_plugins.recurrent import KIND, Options, RecurrentScorer, open_network
from imeengine_plugins.vocabulary import bind
from imeengine_plugins.word_parts import rare_word_parts
from imeengine_tools.corpus.annotation import analyser_of
from imeengine_tools.corpus.shards import Corpus
from imeengine_tools.corpus.vocabulary import Vocabulary
from imeengine_tools.recurrent.negatives import Homophones, SharedNegatives
from imeengine_tools.recurrent.storage import Weights, save_network
from imeengine_tools.recurrent.text_stream import TextStream
from imeengine_tools.workers import Workers
from support import sentences

UNITS, DIMENSIONS = 64, 32


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    sources = [(sentences("news", 400), 1.0), (sentences("stars", 400), 4.0)]
    return Corpus.annotate(analyser_of(None), sources, tmp_path_factory.mktemp("shards"), Workers())


@pytest.fixture(scope="module")
def vocabulary(corpus):
    return Vocabulary.most_frequent(corpus.model.lexicon, corpus.token_counts())


@pytest.fixture(scope="module")
def network(vocabulary, tmp_path_factory):
    normal, size = np.random.default_rng(0).normal, len(vocabulary)
    parts = [("rare", word_class) for word_class in range(0, 3000, 2)]
    parts += [(kind, kanji) for kind in ("kanji", "last") for kanji in "蝶園子音調"]
    weights = Weights(
        {part: normal(0, 0.3, DIMENSIONS + 1) for part in parts},
        *(normal(0, 0.5, shape) for shape in ((size, DIMENSIONS), size, size, 3 * UNITS)),
        *(normal(0, 0.2, shape) for shape in [(3 * UNITS, DIMENSIONS)] * 2 + [(DIMENSIONS, UNITS)]),
    )
    save_network(path := tmp_path_factory.mktemp("network") / "network.bin", vocabulary, weights)
    return path, weights


def plain_word(weights, vocabulary, word):
    """Its vector, bias, log unigram and cost."""
    if number := vocabulary.numbers[word.token]:
        return weights.vectors[number], weights.biases[number], weights.log_unigram[number], 1
    parts = rare_word_parts(word.surface, word.left).items()
    row = np.zeros(DIMENSIONS + 1) + sum(share * weights.rare_parts.get(part, 0) for part, share in parts)
    return row[:-1], row[-1] + weights.log_unigram[UNKNOWN], weights.log_unigram[UNKNOWN], 1 + 2


def plain_scores(weights, vocabulary, words):
    last, output, memory, scores = weights.vectors[START], np.zeros(DIMENSIONS), np.zeros(UNITS), []
    for word in words:
        write, read, value = np.split(
            weights.gate_biases + weights.entry @ last + weights.recurrent @ output, 3
        )
        memory += (np.tanh(value) - memory) / (1 + np.exp(-write))
        output = weights.projection @ (memory / (1 + np.exp(-read)))
        last, bias, log_unigram, cost = plain_word(weights, vocabulary, word)
        scores.append((bias + last @ output - 0.25 * log_unigram if scores else 0.5 * log_unigram) - cost)
    return scores


def kernel_of(path, lexicon, most_bits):
    file = ArrayFile(path, KIND)
    options = Options(unigram_weight=0.25, first_word_share=0.5, word_cost=1, rare_cost=2)
    return RecurrentKernel(open_network(file, bind(file, lexicon), most_bits), options)


def test_every_version_of_the_kernel_equals_plain_arithmetic(engine, network, vocabulary):
    path, weights = network
    with_rare_words = ["蝶園の子音と調音を政府が調べた。", "蝶は蝶園にいる。"]
    paths = [engine.analyze(text) for text in sentences("news", 20) + with_rare_words]
    lexicon = model_of(engine).lexicon
    portable, *vectorised = (kernel_of(path, lexicon, bits).score_paths(paths) for bits in (0, 256, 512))
    assert vectorised == [portable, portable]
    for words, scores in zip(paths, portable, strict=True):
        assert scores[:-1] == pytest.approx(plain_scores(weights, vocabulary, words), abs=0.2)


def test_it_keeps_the_contract_and_checks_its_options(engine, network):
    check_plugin(RecurrentScorer(kernel_of(network[0], model_of(engine).lexicon, 512)))
    with pytest.raises(ModelError, match="margin_share"):
        Engine.load(plugins=[f"recurrent,file={network[0]},margin_share=-1"])


def test_a_pass_follows_the_weights(corpus, vocabulary):
    news, stars = (vocabulary.words.index(word) for word in ("政府", "恒星"))
    text = TextStream(corpus, vocabulary)
    before, read = np.bincount(text.words), np.bincount(text.one_pass(0))
    assert 2 < (read[stars] / before[stars]) / (read[news] / before[news]) < 4
    assert np.array_equal(text.one_pass(1), text.one_pass(1))


def test_negatives_are_drawn_as_often_as_they_say(vocabulary):
    random = np.random.default_rng(0)
    shared = SharedNegatives(1 / np.arange(1, 2001))
    counts = np.bincount(np.concatenate([shared.draw(random) for _ in range(2000)]))
    assert counts / 2000 == pytest.approx(shared.chances, abs=0.05)
    homophones = Homophones(vocabulary, np.full(len(vocabulary), 1 / len(vocabulary)))
    rivals = homophones.draw(np.full(20, vocabulary.words.index("恒星")), random)
    assert {vocabulary.words[rival] for rival in rivals} == {"構成"}
