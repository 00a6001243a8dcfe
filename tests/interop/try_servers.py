"""IMAP and HTTP servers for gss-ntlm try, on loopback: strict about bindings, or faulty on purpose.

usage: try_servers.py PORT BEHAVIOUR [CERTIFICATE HASH]

TLS is OpenSSL's, and the bindings are worked out here from HASH, apart from the client's code.
"""

import base64
import hashlib
import socket
import ssl
import sys

import gssapi

import lab

port, behaviour, *tls = sys.argv[1:]


class Peer:
    def __init__(self, connection):
        self.connection = connection
        self.stream = connection.makefile("rb")
        self.bindings = None

    def say(self, *lines):
        self.connection.sendall("".join(line + "\r\n" for line in lines).encode())

    def hear(self):
        line = self.stream.readline()
        if not line:
            raise EOFError
        return line.decode().strip()

    def start_tls(self):
        name, hash_name = tls
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(f"{name}.pem", f"{name}.key")
        self.connection = context.wrap_socket(self.connection, server_side=True)
        self.stream = self.connection.makefile("rb")
        with open(f"{name}.pem") as pem:
            digest = hashlib.new(hash_name, ssl.PEM_cert_to_DER_cert(pem.read())).digest()
        self.bindings = gssapi.raw.ChannelBindings(
            application_data=b"tls-server-end-point:" + digest
        )

    def close(self):
        self.stream.close()
        self.connection.close()


def step(context, text):
    return base64.b64encode(context.step(base64.b64decode(text)) or b"").decode()


def imap_login(peer, tag):
    context, token = lab.acceptor(channel_bindings=peer.bindings), ""
    try:
        while not context.complete:
            if behaviour == "imap-chatty":
                peer.say("* OK [ALERT] \x1b[2J {5}", f'* ID ("name" {{7}}\r\n{tag} NO\r\n)')
            peer.say(f"+ {token}".strip())
            token = step(context, peer.hear())
        peer.say(f"{tag} OK welcome")
    except gssapi.exceptions.GSSError as error:
        peer.say(f"{tag} NO {error.min_code and error.get_all_statuses(error.min_code, False)[0]}")


def imap(peer):
    if behaviour == "imaps":
        peer.start_tls()
    peer.say("* OK ready")
    while True:
        tag, command, *_ = peer.hear().split()
        may_start_tls = tls and peer.bindings is None
        if command == "CAPABILITY":
            # Only a client that asks again after STARTTLS learns of NTLM.
            peer.say("* CAPABILITY " + ("STARTTLS" if may_start_tls else "AUTH=NTLM"), f"{tag} OK")
        elif command == "STARTTLS" and behaviour == "imap-early-text":
            peer.say(f"{tag} OK", "* CAPABILITY AUTH=NTLM")
        elif command == "STARTTLS":
            peer.say(f"{tag} OK")
            peer.start_tls()
        elif command == "AUTHENTICATE":
            imap_login(peer, tag)
        else:
            peer.say(f"{tag} OK")


def http_request(peer):
    """Returns the words of the Authorization header."""
    headers = dict(line.split(": ", 1) for line in list(iter(peer.hear, ""))[1:])
    return headers.get("Authorization", "").split()


def http_reply(peer, status, *headers):
    peer.say(f"HTTP/1.1 {status} -", *headers, "Content-Length: 4", "", "hi")


def http(peer):
    if tls:
        peer.start_tls()
    scheme = "Negotiate" if behaviour == "http-negotiate" else "NTLM"
    offer = f'www-authenticate: Basic realm="a, NTLM x, \\"b", {scheme}'
    context = lab.acceptor(channel_bindings=peer.bindings)
    while not context.complete:
        words = http_request(peer)
        try:
            token = step(context, words[1]) if words else ""
        except gssapi.exceptions.GSSError:
            token = ""
        if token and behaviour == "http-closing":
            http_reply(peer, 401, f"WWW-Authenticate: {scheme} {token}", "Connection: close")
            return
        header = f"WWW-Authenticate: {scheme} {token}" if token else offer
        http_reply(peer, 200 if context.complete else 401, header)


def faulty(peer):
    if behaviour == "busy":
        peer.say("* BYE too many users")
    elif behaviour == "long-line":
        peer.say("* OK " + "x" * 70000)
    elif behaviour == "endless":
        while True:
            peer.say("* OK wait")
    if behaviour != "hangs-up":
        peer.stream.read()


listener = socket.create_server(("127.0.0.1", int(port)))
while True:
    client = Peer(listener.accept()[0])
    try:
        {"imap": imap, "http": http}.get(behaviour[:4], faulty)(client)
    except (EOFError, OSError):
        pass
    client.close()
