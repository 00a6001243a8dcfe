# shellcheck shell=bash
# shellcheck disable=SC2034 # for the scripts that source this
#
# What the scripts about our own SPNEGO share. Source this after lib.sh and kdc-lib.sh.

# Makes the realm, a ticket for alice and a keytab for both services. A program has Kerberos only
# when it is run under env with TICKET or KEYTAB, and our SPNEGO only with OURS.
start_realm() {
    start_kdc
    add_user alice "$PW"
    add_service host/srv.lab.test "$T/keytab"
    add_service HTTP/srv.lab.test "$T/keytab"
    get_ticket alice "$PW" "$T/ccache" -f
    chmod 644 "$T/keytab"
    TICKET=KRB5CCNAME=FILE:$T/ccache
    KEYTAB=KRB5_KTNAME=FILE:$T/keytab

    { cat "$GSS_MECH_CONFIG"; interposer_line; } >"$T/mech.ours"
    chmod 644 "$T/mech.ours"
    OURS=GSS_MECH_CONFIG=$T/mech.ours
    HOSTS=GSS_MECH_CONFIG=$GSS_MECH_CONFIG
}

# converse CLIENT... -- SERVER...: runs two gss_peer programs against each other. Each side is
# what env takes. Both reports come on one line.
converse() {
    local caller=()
    while [ "$1" != -- ]; do
        caller+=("$1")
        shift
    done
    shift
    rm -f up down
    mkfifo up down
    timeout 30 env "$@" <up >down 2>server.report &
    timeout 30 env "${caller[@]}" >up <down 2>client.report
    echo "exit $?" >>client.report
    wait $!
    echo "exit $?" >>server.report
    on_one_line cat client.report server.report
}

# sealed MECHANISM SERVER-DETAILS: what converse prints when all went well.
sealed() {
    echo "^client sealed over $1,.* exit 0 server sealed over $1, for $2.* exit 0 \$"
}
