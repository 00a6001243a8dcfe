#!/bin/bash
# gss-ntlm try: its channel bindings, what it says of faulty servers, the password and bad usage.
. "$(dirname "$0")/lib.sh"
needs python3-gssapi openssl
isolate "$@"
. "$HERE/command-lib.sh"
built_with GNUTLS
built_with CURL

# against "BEHAVIOUR [CERTIFICATE HASH]" COMMAND...
against() {
    # shellcheck disable=SC2086 # it is up to three words
    serve server.log env NTLM_USER_FILE="$T/users" $PY "$HERE/try_servers.py" 2000 $1
    await listening 2000
    "${@:2}"
    stop_last
}

HOST=srv.lab.test:2000
IN='ok login logged in.* exit 0'
certificate sha256
certificate sha384 -sha384
cat sha256.pem sha384.pem >both.pem

printf '%s\n' "channel_bindings = required" \
    "allowed_spns = imap/srv.lab.test, HTTP/srv.lab.test" >settings
for pair in imap:imap imaps:imaps https:http https:http-negotiate; do
    server=${pair#*:} url=${pair%:*}://$HOST
    for hash in sha256 sha384; do
        expect "$server, bound with $hash" "${hash^^}.*$IN" \
            against "$server $hash $hash" try --ca-file both.pem "$url"
    done
    expect "$server, other bindings" 'FAILED login the server refused.* exit 1' \
        against "$server sha256 sha512" try --ca-file both.pem "$url"
done
expect "without TLS there are none" 'FAILED login .*bindings.* exit 1' against imap try imap://$HOST
rm settings
openssl req -x509 -newkey ed25519 -nodes -days 1 -subj /CN=srv.lab.test -keyout ed.key -out ed.pem 2>/dev/null
expect "Ed25519 has no bindings" "note bindings none.*$IN" \
    against "imaps ed sha256" try --ca-file ed.pem imaps://$HOST

# sip_over_tls CERTIFICATE CA-FILE HOST: with a registrar on the default port for TLS.
sip_over_tls() {
    serve server.log "$PY" "$HERE/sip_registrar.py" tls "$1"
    await listening 5061
    try --require-tls --ca-file "$2" --server "$3" sip:alice@lab.test
    stop_last
}
expect "SIP over TLS, which has no bindings" \
    'ok tls .*valid for srv.lab.test ok challenge .*ok signature .*ok register .* exit 0' \
    sip_over_tls sha256 both.pem srv.lab.test
expect "an unknown authority there" 'FAILED tls .*NOT trusted.* exit 1' \
    sip_over_tls ed both.pem srv.lab.test
expect "another host's certificate there" 'FAILED tls .*does not match.* exit 1' \
    sip_over_tls sha256 both.pem localhost

expect "untagged lines and literals" 'note login \* OK .ALERT. \\x1b.*'"$IN" \
    against imap-chatty try imap://$HOST
expect "plain text after STARTTLS" 'FAILED tls the server sent plain text.* exit 1' \
    against "imap-early-text sha256 sha256" try --ca-file both.pem imap://$HOST
expect "a busy server" 'FAILED greeting .*BYE too many users exit 1' against busy try imap://$HOST
expect "a long line" 'FAILED greeting the answer is longer than' against long-line try imap://$HOST
expect "endless lines" 'FAILED capability no answer within 1000 lines' against endless try imap://$HOST
expect "a server that hangs up" 'FAILED greeting the server closed' against hangs-up try imap://$HOST
expect "a silent server" 'FAILED greeting no answer within 1 s' \
    against silent try --timeout 1 imap://$HOST
expect "a silent TLS server" 'FAILED tls .*no answer within 1 s' \
    against silent try --timeout 1 --ca-file both.pem imaps://$HOST
expect "a silent HTTP server" 'FAILED offer .*timed out' against silent try --timeout 1 http://$HOST
expect "HTTP without keep-alive" 'FAILED login .*kept alive exit 1' \
    against http-closing try http://$HOST
expect "a server that has stopped" 'FAILED connect .*refused exit 1' try imap://$HOST
expect "the same in HTTP" 'FAILED connect .* exit 1' try http://$HOST

typing() { timeout 20 "$PY" "$HERE/at_terminal.py" "$1" "$GSS_NTLM" try -u 'LAB\alice' "imap://$HOST"; }
expect "the prompt does not echo" '^Password for "LAB.alice": ok credential.*'"$IN echo on" \
    against imap typing "$PW"$'\n'
expect "an interrupt brings the echo back" 'exit -2 echo on' typing $'abc\003'
expect "no terminal" 'FAILED credential .*--password-stdin exit 1' \
    outcome setsid -w "$GSS_NTLM" try -u alice imap://$HOST
expect "a password with CRLF" "$IN" against imap try_as 'LAB\alice' "$PW"$'\r' imap://$HOST
expect "a password after a byte-order mark" "$IN" \
    against imap try_as 'LAB\alice' $'\xef\xbb\xbf'"$PW" imap://$HOST
expect "no password" 'FAILED credential no password' try -u alice --password-stdin imap://$HOST
expect "a password that is not UTF-8" 'FAILED credential the password' try_as alice $'\xff' imap://$HOST
expect "a password that is too long" 'FAILED credential the password .*1024' \
    try_as alice "$(printf '%04000d' 0)" imap://$HOST
expect "no default credential" 'FAILED credential .*--user.* exit 1' \
    outcome env -u NTLM_USER_FILE "$GSS_NTLM" try imap://$HOST
expect "no module" 'FAILED credential no NTLM module' \
    outcome env GSS_MECH_CONFIG=/dev/null "$GSS_NTLM" try imap://$HOST

for arguments in "" "gopher://$HOST" "imap://" "imap://srv:0" "imap://srv:65536" "imap://::1" \
    "imap://alice@$HOST" "http://alice:pw@$HOST" "http://" "imap://$HOST imap://$HOST" \
    "--server : imap://$HOST" "--server : http://$HOST" "--timeout 0 imap://$HOST" "--user" \
    "--password-stdin imap://$HOST" "--require-tls http://$HOST" \
    "--negotiate imap://$HOST" "--negotiate sip:alice@$HOST" "--ca-file both.pem sip:alice@$HOST" \
    "--frobnicate imap://$HOST"; do
    # shellcheck disable=SC2086 # several words
    expect "bad usage: $arguments" '^gss-ntlm: .* try --help". exit 2' try $arguments
done
finish
