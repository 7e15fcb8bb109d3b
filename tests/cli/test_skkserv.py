import re
import socket
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from imeengine.frontends.skkserv.lookup import Lookup
from imeengine.frontends.skkserv.protocol import Responder, requests
from imeengine.user.user_data import store_of
from support import BIN, ime


@pytest.fixture
def serve():
    children = []

    def serve(*arguments):
        children.append(
            subprocess.Popen([BIN / "imeengine", "serve", "--port", "0", *arguments], stderr=subprocess.PIPE)
        )
        port = int(re.search(rb"127.0.0.1:(\d+)", children[-1].stderr.readline())[1])
        return lambda: socket.create_connection(("127.0.0.1", port), timeout=30)

    yield serve
    for child in children:
        child.kill()
        child.communicate()


def ask(client, request, encoding):
    client.sendall(request.encode(encoding))
    return client.makefile("rb").readline().decode(encoding)


@pytest.mark.parametrize("encoding", ["euc-jp", "utf-8"])
def test_several_clients(serve, encoding):
    connect = serve("--encoding", encoding)
    with connect() as stalled, connect() as client:
        stalled.sendall(b"1")
        assert ask(client, "1がっこう ", encoding).startswith("1/学校/")
        assert "/書/" in ask(client, "1かk \n", encoding)
        assert ask(client, "1zzz ", encoding) == "4zzz \n"
        assert "/がっこう/" in ask(client, "4がっこ ", encoding)
        ime("dict", "add", "ぬるぽ", "a/b;c")
        assert '/(concat "a\\057b\\073c")/' in ask(client, "1ぬるぽ ", encoding)
        assert "/学校/" in ask(stalled, "がっこう ", encoding)
        client.sendall(b"2")
        assert client.recv(100).endswith(b" ")
        client.sendall(b"0")
        assert client.recv(100) == b""


def test_an_endless_request_is_cut_off(serve):
    with serve()() as client:
        client.sendall(b"1" + b"a" * 2000)
        assert client.recv(100) == b""


@given(
    st.lists(st.binary(max_size=4) | st.sampled_from([b"1", b"4", b" ", b"\n", b">", "かk".encode("euc-jp")]))
)
def test_any_bytes_get_well_formed_replies(engine, chunks):
    responder = Responder(Lookup(engine), "euc-jp", "euc-jp")
    assert list(requests(chunks)) == list(requests([b"".join(chunks)]))
    for command, key in requests(chunks):
        if command in b"14":
            assert re.fullmatch(rb"1/[^\n]+/\n|4[^\n]* \n", responder.reply(command, key))


def test_replies_hold_only_what_every_client_decodes(engine):
    responder = Responder(Lookup(engine), "euc-jp", "euc-jp")
    for key in ("かk", "もt", "とうしょうへい", "ひp", "まk"):
        reply = responder.reply(b"1", key.encode("euc-jp"))
        assert b"\x8f" not in reply and (reply.startswith(b"1/") or key in ("とうしょうへい", "ひp"))


def test_long_okurigana_and_the_users_words(engine, user):
    ime("dict", "add", "がぺたん", "画平丹")
    ime("dict", "add", "ぬぽやか", "奴歩やか", "--pos", "名詞形動")
    ime("dict", "add", "ぞぺる", "橇平る", "--pos", "動詞ラ行五段")
    lookup = Lookup(engine, store_of(user))
    for key, stem in (("おだy", "穏"), ("あきr", "明"), ("ぬぽy", "奴歩"), ("ぞぺt", "橇平")):
        assert stem in lookup.candidates(key)
    assert (lookup.completions("がぺ")[0], lookup.completions("ぞぺる")) == ("がぺたん", ["ぞぺる"])
