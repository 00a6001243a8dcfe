#!/bin/bash
# gss-ntlm --helper-protocol, with Samba's ntlm_auth as the client and as the model for replies.
. "$(dirname "$0")/lib.sh"
needs winbind python3
isolate "$@"
. "$HERE/command-lib.sh"

printf '[global]\nworkgroup = LAB\nnetbios name = CLIENT\n' >smb.conf
echo "LAB:mary ann:$PW" >>users
login() { timeout 20 "$PY" "$HERE/helper_client.py" "$GSS_NTLM" "$@"; }

NTLM=(login squid-2.5-ntlmssp ntlmssp-client-1)
SPNEGO=(login gss-spnego gss-spnego-client)
expect "NTLM" '^AF LAB.alice key matches GF 0x[0-9a-f]{8}$' "${NTLM[@]}" alice "$PW"
expect "NTLM, wrong password" '^NA NT_STATUS_LOGON_FAILURE key BH' "${NTLM[@]}" alice wrong
expect "the log says why" '^gss-ntlm: login refused: .*password' "${NTLM[@]}" alice wrong
expect "NTLM, unknown user" '^NA NT_STATUS_LOGON_FAILURE key BH' "${NTLM[@]}" bob "$PW"
expect "a name with a space" '^AF "LAB\\\\mary ann" key' "${NTLM[@]}" "mary ann" "$PW"
expect "SPNEGO" '^samba says AF AF [^ *]+ LAB.alice key matches' "${SPNEGO[@]}" alice "$PW"
expect "SPNEGO, wrong password" '^NA \* NT_STATUS_LOGON_FAILURE key BH' "${SPNEGO[@]}" alice wrong
expect "bare NTLM under gss-spnego" '^AF \* LAB.alice key matches' \
    login gss-spnego ntlmssp-client-1 alice "$PW"
expect "no SPNEGO under squid-2.5-ntlmssp" '^NA NT_STATUS_INVALID_PARAMETER' \
    login squid-2.5-ntlmssp gss-spnego-client alice "$PW"

# replies PROTOCOL REQUEST...
replies() {
    printf '%s\n' "${@:2}" | "$GSS_NTLM" --helper-protocol="$1" 2>/dev/null | tr '\n' '|'
    echo
}

# shapes COMMAND...: the code of each reply, and the number of words in those that are parsed.
shapes() { "$@" <requests 2>/dev/null | awk '{ printf "%s/%s ", $1, $1 == "BH" ? "" : NF } END { print "" }'; }

NEGOTIATE=TlRMTVNTUAABAAAABoIIAAAAAAAAAAAAAAAAAAAAAAA= # curl's
printf '%s\n' "YR $NEGOTIATE" "KK AAAA" "YR $NEGOTIATE" "XX" "SF NTLMSSP_FEATURE_SIGN" >requests
for protocol in squid-2.5-ntlmssp gss-spnego; do
    model=$(shapes ntlm_auth --helper-protocol=$protocol --configfile=smb.conf --password=x --username=x)
    expect "$protocol replies as Samba does: $model" "^$model\$" \
        shapes "$GSS_NTLM" --helper-protocol=$protocol
done
expect "an empty YR gets SPNEGO's offer" '^TT Y[^ ]+ \*\|$' replies gss-spnego YR
expect "bad tokens do not break the helper" '^(NA [A-Z_]+\|){3}TT [^|]+\|$' \
    replies squid-2.5-ntlmssp YR "YR !" "KK TlRMTVNTUAADAAAA" "YR $NEGOTIATE"$'\r'
expect "a long line gets one reply" '^NA [A-Z_]+\|TT [^|]+\|$' \
    replies squid-2.5-ntlmssp "YR $(printf '%02000000d' 0)" "YR $NEGOTIATE"
expect "the end of the input" '^exit 0' outcome "$GSS_NTLM" --helper-protocol gss-spnego
expect "another protocol" 'squid-2.5-basic.* exit 2' outcome "$GSS_NTLM" --helper-protocol=squid-2.5-basic
expect "ntlm_auth's other options" 'exit 2' \
    outcome "$GSS_NTLM" --helper-protocol=gss-spnego --require-membership-of=staff
finish
