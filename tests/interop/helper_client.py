"""usage: helper_client.py GSS_NTLM PROTOCOL SAMBA_CLIENT_PROTOCOL USER PASSWORD
Joins Samba's ntlm_auth, as the client, to our helper. Prints the helper's verdict, and whether the
two agree on the session key."""

import subprocess
import sys

gss_ntlm, protocol, client_protocol, user, password = sys.argv[1:]


def start(*command):
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def ask(helper, *request):
    print(*request, file=helper.stdin, flush=True)
    return helper.stdout.readline().split()


samba_says = []
ours = start(gss_ntlm, f"--helper-protocol={protocol}")
samba = start(
    "ntlm_auth",
    f"--helper-protocol={client_protocol}",
    "--configfile=smb.conf",
    "--domain=LAB",
    f"--username={user}",
    f"--password={password}",
)
reply = ask(ours, "YR", ask(samba, "YR")[1])
while reply[0] == "TT":
    reply = ask(ours, "KK", ask(samba, "TT", reply[1])[1])
if reply[0] == "AF" and protocol == "gss-spnego" and reply[1] != "*":
    samba_says = ["samba says", ask(samba, "TT", reply[1])[0]]
key = ask(ours, "GK")
print(*samba_says, *reply, "key", "matches" if key == ask(samba, "GK") else key[0], *ask(ours, "GF"))
