"""Tiny networks that read a character a token, trained here so that no test downloads anything."""

import torch
import transformers
from tokenizers import Regex, Tokenizer, decoders, models, pre_tokenizers, processors

from imeengine.text import kana

# The search alone prefers 機会 and 感じ, and does not list 莞爾 among its first few.
TEXTS = {
    "きかいがいい": "機械がいい",
    "かんじがいい": "漢字がいい",
    "あめがすき": "雨が好き",
    "かんじ": "莞爾",
}
TEMPLATE = "\uee02{context}\uee00{katakana}\uee01"
WINDOW = 64
_SPECIALS = {"pad": "<pad>", "unk": "<unk>", "bos": "<s>", "eos": "</s>", "mask": "<mask>"}
_LETTERS = "\uee00\uee01\uee02、。機械会漢字感幹事雨飴好莞爾良昨日" + "".join(map(chr, range(0x3041, 0x30F7)))


def prompt(reading, context=""):
    """An empty context takes its mark with it."""
    return TEMPLATE.format(context=context, katakana=kana.katakana(reading))[not context :]


def make_tokenizer(letters=_LETTERS):
    vocabulary = {token: number for number, token in enumerate([*_SPECIALS.values(), *letters])}
    core = Tokenizer(models.WordLevel(vocabulary, "<unk>"))
    core.pre_tokenizer, core.decoder = pre_tokenizers.Split(Regex("."), "isolated"), decoders.Fuse()
    core.post_processor = processors.TemplateProcessing("<s> $A </s>", None, [("<s>", 2), ("</s>", 3)])
    named = {f"{name}_token": token for name, token in _SPECIALS.items()}
    return transformers.PreTrainedTokenizerFast(tokenizer_object=core, **named)


def make(folder, kind, steps=120, tokenizer=None):
    torch.manual_seed(0)
    torch.set_num_threads(1)
    tokenizer = tokenizer or make_tokenizer()
    sizes = {
        "vocab_size": len(tokenizer),
        "hidden_size": 32,
        "num_hidden_layers": 2,
        "num_attention_heads": 2,
    }
    sizes |= {"max_position_embeddings": WINDOW + 2, "pad_token_id": 0, "bos_token_id": 2, "eos_token_id": 3}
    if kind == "masked":
        network = transformers.BertForMaskedLM(transformers.BertConfig(intermediate_size=64, **sizes))
    else:
        network = transformers.GPT2LMHeadModel(transformers.GPT2Config(**sizes))
    texts = [
        prompt(reading) + text if kind == "prompted" else "<s>" + text for reading, text in TEXTS.items()
    ]
    batch = tokenizer([text + "</s>" for text in texts] * 4, add_special_tokens=False, padding=True)
    tokens, present = torch.tensor(batch.input_ids), torch.tensor(batch.attention_mask).bool()
    optimiser = torch.optim.Adam(network.eval().parameters(), 1e-2 if kind != "masked" else 5e-3)
    for _ in range(steps):
        asked = present & (torch.rand(tokens.shape) < 0.4) if kind == "masked" else present
        inputs = tokens.masked_fill(asked, tokenizer.mask_token_id) if kind == "masked" else tokens
        optimiser.zero_grad()
        network(
            input_ids=inputs, attention_mask=present, labels=tokens.masked_fill(~asked, -100)
        ).loss.backward()
        optimiser.step()
    network.save_pretrained(folder)
    tokenizer.save_pretrained(folder)
    return folder
