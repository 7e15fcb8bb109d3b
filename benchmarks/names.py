"""Whether a surname that was chosen once comes first in new frames. The frames are model-written."""

import random
import tempfile
from collections.abc import Iterator

from benchmarks.learning import pick
from benchmarks.typing_text import converted
from imeengine import Engine, Session, UserData
from imeengine.engine.engine import model_of
from imeengine.user.person_names import name_label

_READINGS = (
    "さいとう わたなべ たかはし さとう いとう かとう こんどう あべ おおた さかい きくち かわい いのうえ "
    "やまざき しまだ すどう こうの あらい おの なかじま よしだ ほんだ かわしま しょうじ さわだ はまだ "
    "たけだ くぼた ひろせ あんどう ごとう みうら おおの にしだ やまもと あさの くどう まつもと はら もり"
)
_FRAMES = (
    "{}さん {}さま {}くん {}せんせい {}ぶちょうにそうだんする {}が {}は {}の {}に {}を {}と {}から {}です "
    "{}さんにでんわした きのう{}さんとあった {}がきました {}はやすみです {}のせきはどこですか "
    "たんとうは{}です あした{}にわたします {}ともうします {}さまよりごれんらくをいただきました"
)


def rows(engine: Engine) -> Iterator[list[str]]:
    lexicon, draw, results = model_of(engine).lexicon, random.Random(0), []
    for reading in _READINGS.split():
        names = {word.surface for word in lexicon.words(reading) if name_label(lexicon, word) == "姓"}
        others = sorted(name for name in names - {engine.convert(reading)} if min(name) >= "一")
        for name in draw.sample(others, min(2, len(others))):
            with tempfile.TemporaryDirectory() as folder, UserData(folder) as user:
                session = Session(engine, user, live=False)
                for key in [*reading, "space", *["s-right"] * len(reading)]:
                    session.press(key)
                pick(session, name, 1000)
                session.press("enter")
                session.press("enter")
                results += [name in converted(session, frame.format(reading)) for frame in _FRAMES.split()]
    yield ["A name chosen once", "New frames", "It comes first, %"]
    yield [
        "Two spellings of each of 40 surnames",
        f"{len(results):,}",
        f"{100 * sum(results) / len(results):.1f}",
    ]
