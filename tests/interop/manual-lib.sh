# shellcheck shell=bash
#
# Runs the manual's own examples, so that they cannot go stale. Source this after lib.sh.

# blocks PAGE LANGUAGE [NUMBER]: the page's code in that language, all or one block, for our lab.
blocks() {
    awk -v language="$2" -v wanted="${3:-}" '
        $1 == "```" { inside = 0 }
        inside { print }
        $1 == "```" language { count++; inside = wanted == "" || count == wanted }
    ' "$SOURCE_DIR/docs/$1" | sed -E -e 's/(www|dc)\.corp\.example/srv.lab.test/g' \
        -e 's/DC=corp,DC=example/DC=lab,DC=test/g' -e 's/CORP/LAB/g'
}

# run_block PAGE NUMBER: one of the page's shell blocks.
run_block() { on_one_line timeout 60 bash -ec "$(blocks "$1" sh "$2")"; }

# make_certificate: key.pem and cert.pem, for srv.lab.test.
make_certificate() {
    openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=srv.lab.test \
        -addext subjectAltName=DNS:srv.lab.test -keyout key.pem -out cert.pem 2>/dev/null
    chmod 600 key.pem
}
