"""The bash completion and the man page keep up with the command."""

import re
import subprocess

from support import COMMAND, SOURCE, CommandTest

SCRIPT = """. "$1"; shift
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
_gss_ntlm; printf '%s\\n' "${COMPREPLY[@]}"
"""


class Completion(CommandTest):
    def complete(self, *words):
        command = ["bash", "-c", SCRIPT, "bash", SOURCE / "tools/completion/gss-ntlm", COMMAND]
        output = subprocess.check_output([*command, *words], env=self.env, text=True)
        return [line for line in output.splitlines() if line]

    def options(self, *command):
        text = self.gss_ntlm(*command, "--help").stdout
        return re.findall(r"(?m)^  (?:-., |    )(--[a-z-]+)", text)

    def test_words(self):
        self.assertEqual(self.complete("d"), ["doctor", "decode"])
        self.assertEqual(self.complete("user", "--file", "x", "di"), ["disable"])
        self.assertEqual(self.complete("--helper-protocol", "=", "g"), ["gss-spnego"])
        self.assertEqual(self.complete("user", "--file", ""), [])

    def test_account_names_are_quoted_and_never_run(self):
        self.write("other", "LAB:alice:x\n:$(touch ran):x\n")
        words = ["user", "remove", "--file", "=", "other"]
        self.assertEqual(self.complete(*words, ""), ["LAB\\\\alice", "\\$\\(touch\\ ran\\)"])
        self.assertEqual(self.complete(*words, "'LAB\\a"), ["LAB\\alice"])
        self.write("my users", ":bob:x\n")
        for spelling in ('"my users"', "my\\ users"):
            self.assertEqual(self.complete("user", "remove", "-f", spelling, "b"), ["bob"])
        self.assertFalse((self.folder / "ran").exists())

    def test_every_option_is_completed_and_documented(self):
        manual = (SOURCE / "docs/man/gss-ntlm.1").read_text().replace("\\-", "-")
        for command in ([], ["doctor"], ["decode"], ["user"], ["try"]):
            self.assertIn("--help", self.options(*command))
            self.assertCountEqual(self.complete(*command, "--"), self.options(*command))
            for option in self.options(*command):
                self.assertIn(option, manual)
